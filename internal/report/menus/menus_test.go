package menus

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"starhash/dissect"
	"starhash/internal/synth"
)

func mapOf(t *testing.T, write func(*synth.Network)) *Service {
	t.Helper()
	var file bytes.Buffer
	write(synth.NewNetwork(&file))
	capture := dissect.NewCapture(bytes.NewReader(file.Bytes()), dissect.Options{})
	if err := capture.Index(t.Context(), &file, nil); err != nil {
		t.Fatal(err)
	}
	mapper := NewMapper(capture)
	for position := range capture.Summary().Transactions {
		var legs []*dissect.Transaction
		for _, leg := range capture.FlowAt(position) {
			legs = append(legs, capture.TransactionAt(leg))
		}
		if legs[0].Position == position {
			if err := mapper.Add(legs); err != nil {
				t.Fatal(err)
			}
		}
	}
	return mapper.Services()[0]
}

func outline(s *Screen, indent string) []string {
	lines := []string{fmt.Sprintf("%s%s %s %q: %d, %d done, %d gave up, %d timed out %v", indent, s.Choice, s.Kind, s.Text,
		s.Reached.Count, s.Completed.Count, s.GaveUp.Count, s.TimedOut.Count, s.Reasons)}
	for _, next := range s.Next {
		lines = append(lines, outline(next, indent+">")...)
	}
	return lines
}

func TestTheMapOfABank(t *testing.T) {
	t.Parallel()
	bank := mapOf(t, synth.Bank)
	want := []string{
		` dialled "*150#": 20, 0 done, 0 gave up, 0 timed out []`,
		`> prompt "Example Bank\n1. Balance\n2. Send money\n3. Help": 20, 0 done, 1 gave up, 0 timed out [{systemFailure after option 1 1}]`,
		`>>2 prompt "Who gets the money?": 10, 0 done, 0 gave up, 0 timed out []`,
		`>>> prompt "Amount for …:": 10, 0 done, 0 gave up, 0 timed out []`,
		`>>>> prompt "Send … EUR to …? Enter your PIN:": 10, 0 done, 4 gave up, 2 timed out []`,
		`>>>>> message "Sent … EUR to …. Reference ….": 4, 4 done, 0 gave up, 0 timed out []`,
		`>>1 message "Your balance is … EUR.": 8, 8 done, 0 gave up, 0 timed out []`,
		`>>3 prompt "Call ….\n0. Back": 2, 0 done, 0 gave up, 0 timed out []`,
		`>>>0 back "Example Bank\n1. Balance\n2. Send money\n3. Help": 2, 0 done, 0 gave up, 0 timed out []`,
	}
	if diff := cmp.Diff(want, outline(bank.Root, "")); diff != "" {
		t.Error(diff)
	}
	if menu := bank.Root.Next[0]; menu.Wait < .15 || menu.Wait > .17 || menu.Reply < 3 || menu.Reply > 3.1 || !strings.Contains(bank.MostLeft.Text, "PIN") {
		t.Errorf("the menu took %v s and its reply %v s; most left at %q", menu.Wait, menu.Reply, bank.MostLeft.Text)
	}
}

func TestOnlyAnOfferedKeyIsAChoice(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ text, reply, choice, shown string }{
		{"1 Balance\n2 Bundles\n# Next", "#", "#", "1 Balance\n2 Bundles\n# Next"},
		{"1.500MB\n2.1GB", " 2", "2", "1.…MB\n2.…GB"},
		{"Pay 20? 1. Yes 2. No", "2", "2", "Pay …? 1. Yes 2. No"},
		{"Pay 20? 1. Yes 2. No", "20", "", "Pay …? 1. Yes 2. No"},
		{"Press 1 to confirm or 2 to cancel", "2", "2", "Press 1 to confirm or 2 to cancel"},
		{"a) Yes\nb) No", "B", "b", "a) Yes\nb) No"},
		{"١. نعم\n٢. لا", "2", "2", "١. نعم\n٢. لا"},
		{"12.50 EUR due\n10.00 EUR paid\nAmount:", "12", "", "… EUR due\n… EUR paid\nAmount:"},
		{"Your code was 42. Enter it again", "42", "", "Your code was …. Enter it again"},
		{"Enter your 4 digit PIN", "4", "", "Enter your … digit PIN"},
	} {
		if p := readPrompt(c.text); p.choice(c.reply) != c.choice || p.shown != c.shown {
			t.Errorf("%q answered with %q: choice %q, shown as %q", c.text, c.reply, p.choice(c.reply), p.shown)
		}
	}
}

func TestTextsThatNeverRepeatStayWithinBounds(t *testing.T) {
	t.Parallel()
	root := mapOf(t, func(n *synth.Network) {
		for i := range 40 {
			n.Exchange([]synth.Link{n.A(synth.Subscriber(i))}, nil, 0, synth.Menu("*1#", "Hello "+strings.Repeat("o", i), "secret", "Bye")...)
		}
	}).Root
	if other := root.Next[0]; len(root.Next) != maxBranches+1 || other.Kind != Other || other.Reached.Count != 16 || other.Completed.Count != 16 {
		t.Error(outline(root, ""))
	}
}
