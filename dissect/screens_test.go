package dissect_test

import (
	"bytes"
	"io"
	"strconv"
	"testing"

	"github.com/google/go-cmp/cmp"

	"starhash/dissect"
	. "starhash/internal/synth"
)

// tellers each send a subscriber a text, on other interfaces.
var tellers = map[string]func(n *Network, p Phone, text string){
	"radio": func(n *Network, p Phone, text string) {
		n.Exchange([]Link{n.Um(p), n.Abis(p), n.A(p)}, nil, 0, Menu("*100#", text)...)
	},
	"MAP":  func(n *Network, p Phone, text string) { n.Exchange(nil, n.MAP(p, 19), 0, Menu("*100#", text)...) },
	"GSUP": func(n *Network, p Phone, text string) { n.Exchange(nil, n.GSUP(p), 0, Menu("*100#", text)...) },
	"SIP":  func(n *Network, p Phone, text string) { n.IMS(p).Converse(nil, "*100#", text) },
	"SMPP": func(n *Network, p Phone, text string) { n.SMPP(2775).Converse(p, 0, "*100#", text) },
}

// maskFirstFlow gives the last text of each of its legs, as the mask leaves it.
func maskFirstFlow(t *testing.T, capture *dissect.Capture, show ...int) (told []string, rare []dissect.RareText) {
	t.Helper()
	var file bytes.Buffer
	_, rare, err := capture.IsolateShowing(t.Context(), &file, capture.FlowAt(0), dissect.MaskOptions{}, show)
	if err != nil {
		t.Fatal(err)
	}
	for _, leg := range transactions(index(t, file.Bytes())) {
		told = append(told, leg.Operations[0].AnswerText)
	}
	if len(told) == 0 {
		t.Fatal("the masked file has no transactions")
	}
	return told, rare
}

func TestWordingStaysOnceThreeSubscribersOfTheCaptureWereSentIt(t *testing.T) {
	t.Parallel()
	for name, tell := range tellers {
		for people, want := range map[int]string{2: "xxxxxxxxxxxxxx", 3: "Balance xx EUR"} {
			capture := index(t, record(func(n *Network) {
				for i := range 6 {
					tell(n, Subscriber(i%people), "Balance "+strconv.Itoa(10+70*i)+" EUR")
				}
			}))
			told, _ := maskFirstFlow(t, capture)
			for _, text := range told {
				if text != want {
					t.Errorf("%s, sent to %d people: %q", name, people, text)
				}
			}
		}
	}
}

func TestTwoPeopleOnEveryInterfaceAreTwo(t *testing.T) {
	t.Parallel()
	capture := index(t, record(func(n *Network) {
		for _, tell := range tellers {
			tell(n, alice, "Hello Lees")
			tell(n, bob, "Hello Lees")
		}
	}))
	if told, _ := maskFirstFlow(t, capture); told[0] != "xxxxxxxxxx" {
		t.Errorf("the text reads %q", told[0])
	}
}

func TestWhatOthersTypedMakesNoScreenPublic(t *testing.T) {
	t.Parallel()
	capture := index(t, record(func(n *Network) {
		tellers["GSUP"](n, alice, "Kim")
		for i := range 3 {
			n.Exchange(nil, n.GSUP(Subscriber(5+i)), 0, Menu("*100#", "Name?", "Kim", "Done")...)
		}
	}))
	if told, _ := maskFirstFlow(t, capture); told[0] != "xxx" {
		t.Errorf("the text reads %q", told[0])
	}
}

func TestOneRareTextIsShownOnEveryLegWithoutItsDigits(t *testing.T) {
	t.Parallel()
	capture := index(t, record(func(n *Network) {
		n.Exchange([]Link{n.A(alice)}, n.GSUP(alice), 0, Menu("*100#", "Is it Kim?", "yes", "Paid Lee 25 EUR, yes")...)
	}))
	core := capture.TransactionAt(1).Operations
	told, rare := maskFirstFlow(t, capture, capture.TransactionAt(0).Operations[0].AnswerFrame, 9999)
	want := []dissect.RareText{
		{Frame: core[1].InvokeFrame, Text: "Is it Kim?"},
		{Frame: core[0].AnswerFrame, Text: "Paid Lee xx EUR, xxx", Shown: true},
	}
	if diff := cmp.Diff(want, rare) + cmp.Diff([]string{want[1].Text, want[1].Text}, told); diff != "" {
		t.Error(diff)
	}
}

// BenchmarkMaskARareText looks through a whole capture, which a public screen seldom needs.
func BenchmarkMaskARareText(b *testing.B) {
	file := record(func(n *Network) {
		tellers["MAP"](n, alice, "Hello Kim")
		if err := n.Fill(Loads["map"], 500_000); err != nil {
			b.Fatal(err)
		}
	})
	for b.Loop() {
		b.StopTimer()
		capture := index(b, file)
		b.StartTimer()
		if _, err := capture.IsolateMasked(b.Context(), io.Discard, []int{0}, dissect.MaskOptions{}); err != nil {
			b.Fatal(err)
		}
		b.ReportMetric(float64(capture.Summary().Transactions), "transactions")
	}
}
