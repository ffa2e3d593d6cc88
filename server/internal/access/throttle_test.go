package access

import (
	"testing"
	"time"
)

func TestOnlyTheAddressThatGuessesIsSuspectedAndNotForEver(t *testing.T) {
	t.Parallel()
	var g throttle
	now := time.Unix(1e9, 0)
	for n := range 7 {
		if isGuessing := g.attempt("[2001:db8::1]:1", false, now); isGuessing != (n >= 5) {
			t.Errorf("attempt %d: %v", n+1, isGuessing)
		}
	}
	if !g.attempt("[2001:db8::2]:2", true, now) || g.attempt("192.0.2.2:1", true, now) || g.attempt("[2001:db8::1]:1", true, now.Add(time.Hour)) {
		t.Error("the wrong addresses are suspected")
	}
}
