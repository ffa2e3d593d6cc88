package server

import (
	"net/http"
	"os"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/go-chi/chi/v5"
	"github.com/gorilla/websocket"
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

func TestSigningOutEndsThatSessionAndItsWebsocketsForGood(t *testing.T) {
	t.Parallel()
	r := start(t, Config{Token: "sesame"})
	api, leaving, staying, lapsing := r.upload(sample("map.pcapng")), r.signIn(), r.signIn(), r.signIn()
	dial := func(cookie string) *websocket.Conn {
		socket, response, err := websocket.DefaultDialer.Dial("ws"+strings.TrimPrefix(r.web.URL, "http")+api+"/stream", http.Header{"Cookie": {cookie}})
		if err != nil {
			t.Fatal(err)
		}
		_ = response.Body.Close()
		t.Cleanup(func() { _ = socket.Close() })
		r.next(socket, "progress")
		return socket
	}
	ended, open := []*websocket.Conn{dial(leaving), dial(lapsing)}, dial(staying)
	r.call("POST", "/signout", nil, "Cookie", leaving)
	// This is all that another server of a cluster does.
	if err := r.store.EndSession(strings.FieldsFunc(lapsing, func(c rune) bool { return c == '=' || c == '.' })[1]); err != nil {
		t.Fatal(err)
	}
	for _, socket := range ended {
		for err := error(nil); err == nil; {
			if _, _, err = socket.ReadMessage(); os.IsTimeout(err) {
				t.Fatal("a websocket outlasts its session")
			}
		}
	}
	_ = open.WriteJSON(object{"frame": 1})
	r.next(open, "tree")
	host := strings.TrimPrefix(r.web.URL, "http://")
	for _, c := range []struct {
		token, cookie string
		want          int
	}{{"sesame", leaving, 401}, {"sesame", staying, 200}, {"changed", staying, 401}} {
		r.stop()
		r = start(t, Config{Data: r.config.Data, Token: c.token})
		if status, _, _ := r.call("GET", api, nil, "Cookie", c.cookie, "Host", host); status != c.want {
			t.Errorf("%+v: %d", c, status)
		}
	}
}

func TestWhoComesThroughAProxyMustSignInToADefaultServer(t *testing.T) {
	t.Parallel()
	if runtime.GOOS != "linux" {
		t.Skip("only Linux tells a connection's owner")
	}
	r := start(t, Config{})
	proxied := func(path string, headers ...string) (int, string, http.Header) {
		return r.call("GET", path, nil, append(headers, "X-Forwarded-For", "192.0.2.1")...)
	}
	if status, page, _ := r.call("GET", "/", nil); status != 200 || strings.Contains(page, "Sign out") {
		t.Error("the owner:", status)
	}
	for _, path := range []string{"/api/captures", r.SignInPath() + "0"} {
		if status, _, header := proxied(path); status != 401 || header.Get("Set-Cookie") != "" {
			t.Error(path, status)
		}
	}
	_, _, header := proxied(r.SignInPath())
	cookie, _, _ := strings.Cut(header.Get("Set-Cookie"), ";")
	if status, page, _ := proxied("/", "Cookie", cookie); status != 200 || !strings.Contains(page, "Sign out") {
		t.Error("after one click:", status)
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
