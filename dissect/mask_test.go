package dissect_test

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"starhash/dissect"
	. "starhash/internal/synth"
)

// maskAll shows every rare text, so that the tests see what the mask does within one.
func maskAll(tb testing.TB, file []byte, options dissect.MaskOptions) []byte {
	tb.Helper()
	capture := index(tb, file)
	return maskShowingAll(tb, capture, upTo(capture.Summary().Transactions), options)
}

func maskShowingAll(tb testing.TB, capture *dissect.Capture, positions []int, options dissect.MaskOptions) []byte {
	tb.Helper()
	var masked bytes.Buffer
	everyFrame := upTo(capture.Summary().Frames + 1)
	if _, _, err := capture.IsolateShowing(tb.Context(), &masked, positions, options, everyFrame); err != nil {
		tb.Fatal(err)
	}
	return masked.Bytes()
}

func upTo(end int) []int {
	numbers := make([]int, end)
	for i := range numbers {
		numbers[i] = i
	}
	return numbers
}

func TestMaskingChangesNoVerdict(t *testing.T) {
	t.Parallel()
	check := func(t *testing.T, file []byte) {
		before, after := index(t, file), index(t, maskAll(t, file, dissect.MaskOptions{}))
		if diff := cmp.Diff(strings.Split(outline(before), "; "), strings.Split(outline(after), "; ")); diff != "" {
			t.Fatal(diff)
		}
		pseudonyms := map[string]string{}
		for position, original := range transactions(before) {
			masked := after.TransactionAt(position)
			if known, ok := pseudonyms[masked.IMSI]; ok && known != original.IMSI || !slices.Equal(masked.Legs, original.Legs) {
				t.Errorf("%s: the IMSI %s stands for %s too, or the legs %v became %v", original.ID, masked.IMSI, known, original.Legs, masked.Legs)
			}
			pseudonyms[masked.IMSI] = original.IMSI
		}
	}
	eachSample(t, check)
	t.Run("many GSUP sessions at once", func(t *testing.T) {
		check(t, record(func(n *Network) {
			for i := range 40 {
				session := n.GSUP(Subscriber(i))
				session.Send(true, Begins, ask)
				defer session.Send(false, Ends, tell)
			}
		}))
	})
	t.Run("a hidden digit that changed on its way", func(t *testing.T) {
		file := record(func(n *Network) {
			link, session := n.A(alice), n.GSUP(alice)
			link.Send(true, register)
			session.Send(true, Begins, ask)
			session.Send(false, Ends, Result(1, 59, USSD("Your balance is 12.51 EUR.")))
			link.Send(false, complete)
		})
		if !strings.Contains(outline(index(t, file)), "!interworking-changed") {
			t.Fatal("the change is not found before masking")
		}
		check(t, file)
	})
}

func textsOf(tx *dissect.Transaction) string {
	var texts []string
	for _, o := range tx.Operations {
		texts = append(texts, o.Text, o.AnswerText)
	}
	return strings.Join(texts, "|")
}

func TestWhatStaysOfADialogue(t *testing.T) {
	t.Parallel()
	file := record(func(n *Network) {
		n.Exchange(nil, n.GSUP(alice), 0, Menu("*150*77#", "1. Pay\n2. Help", "1", "To whom?", "Kim", "Paid KIM and Lee 25 EUR")...)
	})
	for options, want := range map[dissect.MaskOptions]string{
		{}:               "*150*xx#|Paid xxx and Lee xx EUR|1. Pay\n2. Help|x|To whom?|xxx",
		{HideText: true}: "*150*xx#|xxxxxxxxxxxxxxxxxxxxxxx|xxxxxxxxxxxxxx|x|xxxxxxxx|xxx",
	} {
		if got := textsOf(index(t, maskAll(t, file, options)).TransactionAt(0)); got != want {
			t.Errorf("%+v: got %q, want %q", options, got, want)
		}
	}
}

func TestNoEchoIsForgottenInALargeExport(t *testing.T) {
	t.Parallel()
	file := record(func(n *Network) {
		for i := range 600 {
			word := fmt.Sprintf("word%c%c", 'a'+i/26, 'a'+i%26)
			n.Exchange(nil, n.GSUP(Subscriber(i)), 0, Menu("*100#", "Code?", word, "You typed "+word)...)
		}
	})
	for _, tx := range transactions(index(t, maskAll(t, file, dissect.MaskOptions{}))) {
		if got := tx.Operations[0].AnswerText; got != "You typed xxxxxx" {
			t.Fatalf("%s: %q", tx.ID, got)
		}
	}
}
