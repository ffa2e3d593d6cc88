package access

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"math"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"starhash/server/internal/httpx"
	"starhash/server/internal/store"
	"starhash/templates"
	"starhash/web"
)

const (
	cookieName     = "starhash"
	cookieLifetime = 30 * 24 * time.Hour
)

// Routes adds the pages for signing in and out.
func (g *Guard) Routes(r httpx.Router) {
	r.Handle("GET", "/signin", g.signInPage)
	r.Handle("POST", "/signin", g.signIn)
	r.Handle("POST", "/signout", g.signOut)
}

// sign returns an HMAC of a text under the token. A cookie holds this, never the token itself.
func (g *Guard) sign(text string) string {
	mac := hmac.New(sha256.New, []byte(g.Token))
	mac.Write([]byte(text))
	return hex.EncodeToString(mac.Sum(nil))
}

// SignedIn reports whether the request has a valid cookie, or needs none.
func (g *Guard) SignedIn(r *http.Request) bool {
	if g.Token == "" {
		return true
	}
	cookie, err := r.Cookie(cookieName)
	if err != nil {
		return false
	}
	expiry, signature, _ := strings.Cut(cookie.Value, ".")
	seconds, _ := strconv.ParseInt(expiry, 10, 64)
	return time.Now().Unix() < seconds && hmac.Equal([]byte(signature), []byte(g.sign(expiry)))
}

// checkToken refuses a wrong token, and any token from a client that must wait after wrong ones.
func (g *Guard) checkToken(w http.ResponseWriter, r *http.Request, token string) error {
	right := hmac.Equal([]byte(g.sign(token)), []byte(g.sign(g.Token)))
	if wait := g.throttle.attempt(r.RemoteAddr, right, time.Now()); wait > 0 {
		seconds := int(math.Ceil(wait.Seconds()))
		w.Header().Set("Retry-After", strconv.Itoa(seconds))
		return httpx.Errorf(http.StatusTooManyRequests, "too many wrong tokens; try again in %d s", seconds)
	}
	if !right {
		return httpx.Errorf(http.StatusUnauthorized, "that is not the token")
	}
	return nil
}

// RequireSignIn is the middleware for routes that need the cookie or a bearer token.
func (g *Guard) RequireSignIn(next http.Handler) httpx.Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		token, isGiven := bearerToken(r)
		switch {
		case g.SignedIn(r):
		case isGiven && store.IsProbeToken(token):
			return httpx.Errorf(http.StatusForbidden, "a probe's token can only send packets")
		case isGiven:
			if err := g.checkToken(w, r, token); err != nil {
				return err
			}
		case httpx.WantsJSON(r) || r.Method != http.MethodGet:
			w.Header().Set("WWW-Authenticate", "Bearer")
			return httpx.Errorf(http.StatusUnauthorized, "sign in, or send the token as \"Authorization: Bearer\"")
		default:
			http.Redirect(w, r, web.Link("/signin", "next", r.URL.RequestURI()), http.StatusSeeOther)
			return nil
		}
		next.ServeHTTP(w, r)
		return nil
	}
}

// localPath returns next if it is a path on this site, and "/" otherwise.
func localPath(next string) string {
	if target, err := url.Parse(next); err != nil || target.Host != "" || !strings.HasPrefix(next, "/") || strings.HasPrefix(next, "//") || strings.Contains(next, `\`) {
		return "/"
	}
	return next
}

func (g *Guard) signInPage(w http.ResponseWriter, r *http.Request) error {
	next := localPath(r.URL.Query().Get("next"))
	if g.SignedIn(r) {
		http.Redirect(w, r, next, http.StatusSeeOther)
		return nil
	}
	return httpx.HTML(w, r, http.StatusOK, templates.SignIn(web.Shell{Title: "Sign in", Public: true}, next, ""))
}

func (g *Guard) signIn(w http.ResponseWriter, r *http.Request) error {
	body, err := httpx.ReadBody(w, r, 64<<10)
	if err != nil {
		return err
	}
	form, _ := url.ParseQuery(string(body)) // a malformed form counts as a wrong token
	next := localPath(form.Get("next"))
	if err := g.checkToken(w, r, strings.TrimSpace(form.Get("token"))); err != nil {
		status, text := httpx.StatusOf(err)
		return httpx.HTML(w, r, status, templates.SignIn(web.Shell{Title: "Sign in", Public: true}, next, "Not signed in: "+text+"."))
	}
	expiry := strconv.FormatInt(time.Now().Add(cookieLifetime).Unix(), 10)
	g.setCookie(w, r, expiry+"."+g.sign(expiry), int(cookieLifetime.Seconds()))
	http.Redirect(w, r, next, http.StatusSeeOther)
	return nil
}

func (g *Guard) signOut(w http.ResponseWriter, r *http.Request) error {
	g.setCookie(w, r, "", -1)
	http.Redirect(w, r, "/signin", http.StatusSeeOther)
	return nil
}

func (g *Guard) setCookie(w http.ResponseWriter, r *http.Request, value string, age int) {
	http.SetCookie(w, &http.Cookie{
		Name: cookieName, Value: value, Path: "/", MaxAge: age, HttpOnly: true, SameSite: http.SameSiteLaxMode,
		Secure: strings.HasPrefix(g.Origin(r), "https:"),
	})
}
