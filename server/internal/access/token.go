package access

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"net/http"
	"strconv"
	"strings"
	"time"

	"starhash/internal/wake"
	"starhash/server/internal/httpx"
	"starhash/web"
)

const (
	// A token of at least unguessableLength characters needs no protection from guessing.
	unguessableLength = 20
	guessDelay        = time.Second
	// keyLifetime is short because the address of a key stays in the browser's history.
	keyLifetime = 24 * time.Hour
)

// sign returns an HMAC of a text under the token.
func (g *Guard) sign(text string) string {
	mac := hmac.New(sha256.New, []byte(g.Token))
	mac.Write([]byte(text))
	return hex.EncodeToString(mac.Sum(nil))
}

// checkToken refuses a wrong token. The right one always gets in, because many people may share an address with one who guesses.
func (g *Guard) checkToken(w http.ResponseWriter, r *http.Request, token string) error {
	right := hmac.Equal([]byte(g.sign(token)), []byte(g.sign(g.Token)))
	isGuessing := g.throttle.attempt(r.RemoteAddr, right, time.Now())
	// The right token waits too, or a guesser would not need to wait for the answer.
	if isGuessing && len(g.Token) < unguessableLength && !wake.After(r.Context(), guessDelay) {
		return r.Context().Err()
	}
	switch {
	case right:
		return nil
	case isGuessing:
		w.Header().Set("Retry-After", "1")
		return httpx.Errorf(http.StatusTooManyRequests, "that is not the token, and this address has sent many wrong ones")
	}
	return httpx.Errorf(http.StatusUnauthorized, "that is not the token")
}

// SignInPath returns a path that signs a browser in for whoever opens it within a day. It does not hold the token.
func (g *Guard) SignInPath() string {
	return web.Link("/signin", "key", g.key(time.Now().Add(keyLifetime).Unix()))
}

func (g *Guard) key(expiry int64) string {
	text := strconv.FormatInt(expiry, 36)
	return text + "-" + g.sign("key " + text)[:32]
}

func (g *Guard) isKey(key string) bool {
	text, _, _ := strings.Cut(key, "-")
	expiry, err := strconv.ParseInt(text, 36, 64)
	return err == nil && time.Now().Unix() < expiry && hmac.Equal([]byte(key), []byte(g.key(expiry)))
}
