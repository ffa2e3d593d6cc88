package access

import (
	"net/http"
	"net/http/httptest"
	"testing"
	"testing/synctest"
	"time"

	"starhash/server/internal/httpx"
)

func TestWrongTokensNeverLockOutTheRightOne(t *testing.T) {
	t.Parallel()
	for token, delay := range map[string]time.Duration{"sesame": guessDelay, "a-token-that-is-too-long-to-guess": 0} {
		synctest.Test(t, func(t *testing.T) {
			g := &Guard{Token: token}
			try := func(sent string) (took time.Duration, err error) {
				began := time.Now()
				err = g.checkToken(httptest.NewRecorder(), httptest.NewRequest("GET", "/", nil), sent)
				return time.Since(began), err
			}
			for range 20 {
				_, _ = try("wrong")
			}
			took, err := try("wrong")
			if status, _ := httpx.StatusOf(err); status != http.StatusTooManyRequests || took != delay {
				t.Errorf("a wrong token: %d after %v", status, took)
			}
			if took, err := try(token); err != nil || took != delay {
				t.Errorf("%s: %v after %v", token, err, took)
			}
		})
	}
}

func TestAKeyWorksForADayAndOnlyWithItsToken(t *testing.T) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		g, other := &Guard{Token: "sesame"}, &Guard{Token: "other"}
		key := httptest.NewRequest("GET", g.SignInPath(), nil).URL.Query().Get("key")
		if !g.isKey(key) || other.isKey(key) || g.isKey("z"+key) || g.isKey("") {
			t.Error(key)
		}
		time.Sleep(keyLifetime)
		if g.isKey(key) {
			t.Error("the key has not expired")
		}
	})
}
