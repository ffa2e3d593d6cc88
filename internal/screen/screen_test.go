package screen

import (
	"strings"
	"testing"
)

func TestTextsThatDifferInDigitsOrPaddingAreOneScreen(t *testing.T) {
	t.Parallel()
	for _, text := range []string{"Balance 12.50 EUR", "Balance 7.1 EUR\r", "Balance ٣.٥ EUR\x00", "Balance 三.五 EUR@"} {
		if got := Of(text); got != "Balance . EUR" {
			t.Errorf("%q is the screen %q", text, got)
		}
	}
	if Of("Sent to Kim Lee") == Of("Sent to Lee Kim") {
		t.Error("two names are one screen")
	}
}

func TestOnlySubscribersWhoAreKnownToDifferCount(t *testing.T) {
	t.Parallel()
	// Each flow is an IMSI and a number, with a slash between them.
	for flows, want := range map[string]bool{
		"a/ b/ c/":           true,
		"/1 /2 /3":           true,
		"a/1 b/ c/3":         true,
		"a/ b/ a/ b/":        false,
		"/ / / a/ b/":        false,
		"a/ b/ /1 /2":        false,
		"a/1 b/2 /1 /2 a/":   false,
		"a/1 a/2 a/3 /2 /3":  false,
		"a/1 b/1 c/1":        false,
		"a/ /1 a/1 b/ /2 c/": true,
		"a/1 b/2 /a /b":      false,
		"/4915550100001 /015550100001 /15550100001": false,
	} {
		var audience Audience
		for flow := range strings.FieldsSeq(flows) {
			imsi, number, _ := strings.Cut(flow, "/")
			audience.Add(imsi, number)
		}
		if audience.Public() != want {
			t.Errorf("%s: public is %v", flows, !want)
		}
	}
}
