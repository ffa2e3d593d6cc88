package server

import (
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/go-chi/chi/v5"
)

func TestOnlyThePublicRoutesWorkWithoutTheToken(t *testing.T) {
	t.Parallel()
	r := start(t, Config{Exposed: true})
	public := []string{"/healthz", "/signin", "/signout", "/s/{token}", "/s/{token}/download", "/static/{version}/{name}"}
	_ = chi.Walk(r.router, func(method, route string, _ http.Handler, _ ...func(http.Handler) http.Handler) error {
		status, _, header := r.call(method, regexp.MustCompile(`{\w+}`).ReplaceAllString(route, "1"), nil)
		if turnedAway := status == 401 || strings.HasPrefix(header.Get("Location"), "/signin?"); !turnedAway && !slices.Contains(public, route) {
			t.Errorf("%s %s answers %d", method, route, status)
		}
		if !strings.HasPrefix(header.Get("Content-Security-Policy"), "default-src 'none'") {
			t.Errorf("%s %s has no policy", method, route)
		}
		return nil
	})
	token := r.Token()
	if r.stop(); len(token) < 20 || start(t, r.config).Token() != token {
		t.Error("the generated token was not kept")
	}
}

func TestSigningIn(t *testing.T) {
	t.Parallel()
	r := start(t, Config{Token: "sesame"})
	status, _, header := r.call("POST", "/signin", []byte("token=sesame&next=//other.example"))
	cookie, _, _ := strings.Cut(header.Get("Set-Cookie"), ";")
	if status != 303 || header.Get("Location") != "/" || strings.Contains(cookie, "sesame") {
		t.Fatalf("%d %v", status, header)
	}
	for sent, want := range map[string]int{cookie: 200, strings.Replace(cookie, "=", "=9", 1): 401} {
		if status, _, _ := r.call("GET", "/api/captures", nil, "Cookie", sent); status != want {
			t.Errorf("%s: %d", sent, status)
		}
	}
}

func TestOtherSitesAreTurnedAway(t *testing.T) {
	t.Parallel()
	r := start(t, Config{})
	for _, c := range [][]string{
		{"POST", "/api/live/sample", "Origin", "http://other.example"},
		{"POST", "/api/live/sample", "Origin", "null"},
		{"POST", "/api/live/sample", "Sec-Fetch-Site", "cross-site"},
		{"GET", r.livePath() + "/stream", "Origin", "http://other.example", "Upgrade", "websocket"},
		{"GET", "/api/captures", "Host", "other.example"},
	} {
		if status, _, _ := r.call(c[0], c[1], nil, c[2:]...); status != 403 {
			t.Errorf("%v: %d", c, status)
		}
	}
}

func TestAPublicURLTurnsSignInOnAndNamesTheLinks(t *testing.T) {
	t.Parallel()
	r := start(t, Config{PublicURL: "https://ss.example.org/"})
	link := r.json("POST", r.upload(sample("map.pcapng"))+"/transactions/9/share", nil)["url"].(string)
	if r.Token() == "" || !strings.HasPrefix(link, "https://ss.example.org/s/") {
		t.Errorf("token %q, link %s", r.Token(), link)
	}
}

// signIn returns the cookie of a new session.
func (r *rig) signIn() string {
	r.Helper()
	status, _, header := r.call("POST", "/signin", []byte("token="+r.Token()))
	if status != 303 {
		r.Fatal("signing in:", status)
	}
	cookie, _, _ := strings.Cut(header.Get("Set-Cookie"), ";")
	return cookie
}
