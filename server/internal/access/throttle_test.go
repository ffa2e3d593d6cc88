package access

import (
	"testing"
	"time"
)

func TestGuessingSlowsDownForThatClientOnly(t *testing.T) {
	t.Parallel()
	var g throttle
	now, attempts := time.Unix(1e9, 0), 0
	for end := now.Add(10 * time.Minute); now.Before(end); now = now.Add(100 * time.Millisecond) {
		if g.attempt("192.0.2.1:1", false, now) == 0 {
			attempts++
		}
	}
	if attempts > 25 || g.attempt("192.0.2.1:2", true, now) == 0 || g.attempt("192.0.2.2:1", true, now) != 0 {
		t.Errorf("%d attempts in ten minutes", attempts)
	}
}
