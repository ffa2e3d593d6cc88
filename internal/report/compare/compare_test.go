package compare

import (
	"bytes"
	"fmt"
	"testing"
	"time"

	"starhash/dissect"
	"starhash/internal/report/explain"
	. "starhash/internal/synth"
)

// lastFlow loads the last flow of a capture.
func lastFlow(t *testing.T, write func(*Network)) explain.Flow {
	t.Helper()
	var file bytes.Buffer
	write(NewNetwork(&file))
	capture := dissect.NewCapture(bytes.NewReader(file.Bytes()), dissect.Options{})
	if err := capture.Index(t.Context(), &file, nil); err != nil {
		t.Fatal(err)
	}
	flow, _, err := explain.Load(capture, capture.TransactionAt(capture.Summary().Transactions-1))
	if err != nil {
		t.Fatal(err)
	}
	return flow
}

func describe(c *Comparison) string {
	switch {
	case c.First == nil:
		return "same"
	case c.First.Messages[1] == nil:
		return "only left: " + c.First.Messages[0].Name
	}
	f := c.First.FirstField()
	return fmt.Sprintf("%s %s %q %v", c.First.Legs[0].Interface, f.Name, f.Values, f.Present)
}

func TestTheFirstDifference(t *testing.T) {
	t.Parallel()
	dial, told := Invoke(1, 59, USSD("*100#")), Result(1, 59, USSD("Done"))
	everywhere := func(subscriber int, components ...[]byte) func(*Network) {
		return func(n *Network) {
			// An earlier dialogue moves all IDs and times on.
			n.Exchange([]Link{n.A(Subscriber(9))}, n.MAP(Subscriber(9), 19), time.Duration(subscriber)*time.Minute/10, dial, told)
			p := Subscriber(subscriber)
			for range subscriber {
				n.MAP(p, 19)
			}
			n.Exchange([]Link{n.Um(p), n.Abis(p), n.A(p)}, n.MAP(p, 19), time.Duration(subscriber)*time.Millisecond, components...)
		}
	}
	works, other := lastFlow(t, everywhere(1, dial, told)), Subscriber(2)
	for want, write := range map[string]func(*Network){
		"same": everywhere(2, Invoke(7, 59, USSD("*100#")), Result(7, 59, USSD("Done"))),
		`um ussd-String ["*100#" "*101#"] [true true]`: everywhere(2, Invoke(1, 59, USSD("*101#")), told),
		`map returnResult ["" ""] [true false]`:        everywhere(2, dial, Error(1, 34)),
		"only left: TC-END":                            func(n *Network) { n.MAP(other, 19).Send(true, Begins, dial) },
		`a SS version ["" ""] [true false]`: func(n *Network) {
			link := n.A(other)
			link.Send(true, SS(true, Register, Facility(dial)))
			link.Send(false, SS(false, ReleaseComplete, Facility(told)))
		},
		`um ussd-String ["Done" "Later"] [true true]`: func(n *Network) { n.Exchange(nil, n.GSUP(other), 0, dial, Result(1, 59, USSD("Later"))) },
	} {
		if got := describe(Flows(works, lastFlow(t, write))); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	overGSUP := func(subscriber int) explain.Flow {
		return lastFlow(t, func(n *Network) {
			for i := range subscriber {
				n.Exchange(nil, n.GSUP(Subscriber(i)), 0, dial, told)
			}
		})
	}
	if got := describe(Flows(overGSUP(1), overGSUP(2))); got != "same" {
		t.Error("on GSUP:", got)
	}
}
