package dissect_test

import (
	"bytes"
	"maps"
	"strings"
	"testing"
	"time"

	"starhash/dissect"
	"starhash/internal/report/explain"
	. "starhash/internal/synth"
)

const (
	dialled  = " processUnstructuredSS-Request="
	prompted = " unstructuredSS-Request="
	notified = " unstructuredSS-Notify="
)

func overSMPP(write func(b *Bind)) func(*Network) {
	return func(n *Network) { write(n.SMPP(9000)) }
}

func ussdOption(operation byte) []byte { return SMPPOption(0x0501, operation) }

var smppCases = map[string]transportCase{
	"SMPP, two subscribers at once": {overSMPP(func(b *Bind) {
		b.Send(alice, PSSR, "*150#")
		b.Send(bob, PSSR, "*150#")
		b.Send(alice, USSR, "Amount?")
		b.Send(bob, PSSRResponse, "Closed")
		b.Request(true, DeliverSM, 0, ShortMessage(alice.MSISDN, "150", "a short message"))
		b.Send(alice, USSRConfirm, "5")
		b.Send(alice, PSSRResponse, "Спасибо")
	}), "smpp ok" + dialled + "result" + prompted + "result; smpp" + answered},
	"SMPP, a connection for each direction": {func(n *Network) {
		receiver, transmitter := n.SMPP(2775), n.SMPP(2776)
		receiver.Send(alice, PSSR, "*150#")
		transmitter.Send(Phone{MSISDN: "+" + alice.MSISDN}, PSSRResponse, "Closed")
	}, "smpp" + answered},
	"SMPP, data_sm with message_payload and aliases": {overSMPP(func(b *Bind) {
		send := func(fromGateway bool, source, destination string, operation byte) {
			b.Request(fromGateway, DataSM, 0, []byte("\x00\x00\x00"+source+"\x00\x00\x00"+destination+"\x00\x00\x00\x00"),
				SMPPOption(0x0424, []byte("*150#")...), SMPPOption(0x1501, 1, 2, 3), ussdOption(operation))
		}
		send(true, "alias-a", "", PSSR)
		send(true, "alias-b", "", PSSR)
		send(false, "", "alias-a", PSSRResponse)
		send(false, "", "alias-b", USSDRelease)
	}), "smpp" + answered + "; smpp unanswered" + dialled + "unanswered"},
	"SMPP, dialled again": {overSMPP(func(b *Bind) {
		b.Send(alice, PSSR, "*150#")
		b.Send(alice, PSSR, "*150#")
		b.Send(alice, PSSRResponse, "Closed")
	}), "smpp unanswered" + dialled + "unanswered; smpp" + answered},
	"SMPP, an answer after the release": {overSMPP(func(b *Bind) {
		b.Send(alice, PSSR, "*150#")
		b.Wait(9 * time.Second)
		b.Send(alice, USSDRelease, "")
		b.Refuse(alice, PSSRResponse, "Too late", 0x45)
	}), "smpp unanswered" + dialled + "unanswered"},
	"SMPP, a refused prompt and a refused answer": {overSMPP(func(b *Bind) {
		b.Send(alice, PSSR, "*150#")
		b.Refuse(alice, USSR, "Amount?", 0x58)
		b.Send(alice, USSR, "Amount?")
		b.Send(alice, USSRConfirm, "5")
		b.Refuse(alice, PSSRResponse, "Done", 0x45)
	}), "smpp error" + dialled + "result" + prompted + "error" + prompted + "result"},
	"SMPP, generic_nack": {overSMPP(func(b *Bind) {
		b.Stream(b.Route, SMPP(SubmitSM, 0, 7, ShortMessage("150", alice.MSISDN, "Hello"), ussdOption(USSN)))
		b.Stream(b.Route, SMPP(SMPPResponse, 3, 7)) // the gateway has a number 7 too
		b.Stream(b.Route.Reverse(), SMPP(SMPPResponse, 3, 7))
		b.Send(alice, USSN, "Hello")
		b.Send(alice, USSNConfirm, "")
	}), "smpp error" + notified + "error; smpp ok" + notified + "result"},
}

func init() {
	maps.Copy(transportCases, smppCases)
	// What ends its first dialogue is a message of the second, so the first does not keep its outcome when exported alone.
	delete(transportCases, "SMPP, dialled again")
}

func storyOf(t *testing.T, capture *dissect.Capture, position int) explain.Story {
	t.Helper()
	flow, leg, err := explain.Load(capture, capture.TransactionAt(position))
	if err != nil {
		t.Fatal(err)
	}
	return explain.Tell(flow, leg)
}

func TestAStoryOnSMPPNamesWhoFailed(t *testing.T) {
	t.Parallel()
	for name, want := range map[string]struct{ sentence, failedAt string }{
		"SMPP, dialled again":               {"Dialled *150#. The subscriber dialled again before it had ended.", "application"},
		"SMPP, an answer after the release": {"Dialled *150#. The application had not answered after 9.01 s. The gateway ended it with an operation unanswered.", "application"},
		"SMPP, generic_nack":                {"The network sent “Hello”. The gateway refused: the command is not supported (smpp-0x00000003).", "gateway"},
	} {
		capture := index(t, record(smppCases[name].write))
		if got, at := storyOf(t, capture, 0).Sentence, capture.TransactionAt(0).FailedAt.Role; got != want.sentence || at != want.failedAt {
			t.Errorf("%s: %q, at %q", name, got, at)
		}
	}
}

func TestAnApplicationsSilenceIsProvenByItsOtherTraffic(t *testing.T) {
	t.Parallel()
	for keepsAlive, want := range map[bool]string{true: "smpp unanswered" + dialled + "unanswered !no-answer", false: "smpp open" + dialled + "unknown"} {
		capture := index(t, record(overSMPP(func(b *Bind) {
			b.Send(alice, PSSR, "*150#")
			for range 12 {
				if b.Wait(time.Minute); keepsAlive {
					b.Request(false, EnquireLink, 0)
				} else {
					b.Stream(b.Route.Reverse(), SMPP(EnquireLink, 0, 99))
				}
			}
		})))
		if got := outline(capture); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestARefusalOnSMPPIsNoFaultOfTheMSC(t *testing.T) {
	t.Parallel()
	capture := index(t, record(overSMPP(func(b *Bind) {
		link := b.A(alice)
		link.Send(true, register)
		b.Dial(alice, "*100#", 0x64).Send(false, Ends, Error(1, 34))
		link.Send(false, SS(false, ReleaseComplete, Facility(Error(1, 34))))
	})))
	if got := outline(capture); strings.Contains(got, "!") || len(capture.TransactionAt(0).Legs) != 3 {
		t.Errorf("%s, with the legs %v", got, capture.TransactionAt(0).Legs)
	}
}

func TestWhatStaysOfSMPP(t *testing.T) {
	t.Parallel()
	masked := maskAll(t, record(overSMPP(func(b *Bind) {
		b.Request(true, DeliverSM, 0, ShortMessage(alice.MSISDN, "150", "*150*4821#"), SMPPOption(0x1502, []byte(alice.IMSI)...), ussdOption(PSSR))
		b.Send(alice, USSR, "1. Pay\n2. Help")
		b.Send(alice, USSRConfirm, "Kim")
		b.Send(alice, PSSRResponse, "Paid Kim 25 €")
	})), dissect.MaskOptions{})
	if got := textsOf(index(t, masked).TransactionAt(0)); got != "*150*xxxx#|Paid xxx xx €|1. Pay\n2. Help|xxx" {
		t.Errorf("masked, it reads %q", got)
	}
	for _, secret := range []string{alice.MSISDN[6:], alice.IMSI[6:], "s3cretpw"} {
		if bytes.Contains(masked, []byte(secret)) {
			t.Errorf("%s survives", secret)
		}
	}
}

func TestTextsAsGatewaysWriteThem(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		coding byte
		text   string
	}{"ended by NUL": {0, "*150#\x00"}, "with a message class": {0xf1, "*150#"}} {
		capture := index(t, record(overSMPP(func(b *Bind) {
			body := ShortMessage(alice.MSISDN, "150", c.text)
			body[len(body)-len(c.text)-3] = c.coding // before the predefined message and the length
			b.Request(true, DeliverSM, 0, body, ussdOption(PSSR))
		})))
		if got := capture.TransactionAt(0).MMI; got != "*150#" {
			t.Errorf("%s: got %q", name, got)
		}
	}
}

func TestPackedSeptetsOnSMPPAreReadAndMasked(t *testing.T) {
	t.Parallel()
	file := record(overSMPP(func(b *Bind) {
		send := func(fromGateway bool, source, destination string, operation byte, text string) {
			const beforeString = 7
			payload := SMPPOption(0x0424, USSD(text)[beforeString:]...)
			b.Request(fromGateway, pick[uint32](fromGateway, DeliverSM, SubmitSM), 0, ShortMessage(source, destination, ""), payload, ussdOption(operation))
		}
		send(true, alice.MSISDN, "150", PSSR, "*150*4821#")
		send(false, "150", alice.MSISDN, PSSRResponse, "Your balance is 12.50 EUR.")
	}))
	if tx := index(t, file).TransactionAt(0); tx.MMI != "*150*4821#" || tx.Answer != "Your balance is 12.50 EUR." {
		t.Errorf("%q, %q", tx.MMI, tx.Answer)
	}
	if tx := index(t, maskAll(t, file, dissect.MaskOptions{})).TransactionAt(0); tx.MMI != "*150*xxxx#" || strings.Contains(tx.Answer, "12") {
		t.Errorf("masked: %q, %q", tx.MMI, tx.Answer)
	}
}
