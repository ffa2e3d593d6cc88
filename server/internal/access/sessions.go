package access

import (
	"context"
	"crypto/hmac"
	"crypto/rand"
	"errors"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"time"

	"starhash/server/internal/store"
)

const sessionLifetime = 30 * 24 * time.Hour

// cookieName tells apart servers on one host, to all of which a browser sends the same cookies.
func cookieName(r *http.Request) string {
	return strings.TrimSuffix("starhash-"+(&url.URL{Host: r.Host}).Port(), "-")
}

func (g *Guard) setCookie(w http.ResponseWriter, r *http.Request, value string, age int) {
	http.SetCookie(w, &http.Cookie{
		Name: cookieName(r), Value: value, Path: "/", MaxAge: age, HttpOnly: true, SameSite: http.SameSiteLaxMode,
		Secure: strings.HasPrefix(g.Origin(r), "https:"),
	})
}

// beginSession signs a browser in. The digest depends on the token, so changing that ends every session.
func (g *Guard) beginSession(w http.ResponseWriter, r *http.Request) error {
	id := store.NewID()
	cookie := id + "." + rand.Text()
	session := store.Session{ID: id, Digest: g.sign("session " + cookie), Expires: time.Now().Add(sessionLifetime)}
	if err := g.Store.AddSession(session); err != nil {
		return err
	}
	g.setCookie(w, r, cookie, int(sessionLifetime.Seconds()))
	return nil
}

// sessionOf returns the ID of the request's session, or "" if it has none that works.
func (g *Guard) sessionOf(r *http.Request) (string, error) {
	cookies := r.CookiesNamed(cookieName(r))
	if len(cookies) == 0 {
		return "", nil
	}
	id, _, _ := strings.Cut(cookies[0].Value, ".")
	session, err := g.Store.Session(id)
	if err != nil && !errors.Is(err, store.ErrNotFound) {
		return "", err
	}
	if !hmac.Equal([]byte(session.Digest), []byte(g.sign("session "+cookies[0].Value))) {
		return "", nil
	}
	return id, nil
}

// endSessionOf ends the request's session, if it has one, with that session's websockets.
func (g *Guard) endSessionOf(r *http.Request) error {
	id, err := g.sessionOf(r)
	if id == "" {
		return err
	}
	if err := g.Store.EndSession(id); err != nil && !errors.Is(err, store.ErrNotFound) {
		return err
	}
	g.requests.end(id)
	return nil
}

// EndLapsedRequests ends the websockets and other requests of sessions that have expired,
// or were signed out on another server of a cluster. Call it regularly.
func (g *Guard) EndLapsedRequests() {
	for id := range g.requests.sessions() {
		if _, err := g.Store.Session(id); errors.Is(err, store.ErrNotFound) {
			g.requests.end(id)
		}
	}
}

// sessionRequests knows the requests in progress, so that they can end with their sessions.
type sessionRequests struct {
	// running has a *runningRequest as each key.
	running sync.Map
}

type runningRequest struct {
	session string
	cancel  context.CancelFunc
}

// add returns a context that ends with the session, and a function to call when the request is over.
func (s *sessionRequests) add(ctx context.Context, session string) (_ context.Context, done func()) {
	ctx, cancel := context.WithCancel(ctx)
	request := &runningRequest{session, cancel}
	s.running.Store(request, nil)
	return ctx, func() {
		s.running.Delete(request)
		cancel()
	}
}

func (s *sessionRequests) sessions() map[string]bool {
	ids := map[string]bool{}
	for request := range s.running.Range {
		ids[request.(*runningRequest).session] = true
	}
	return ids
}

func (s *sessionRequests) end(session string) {
	for key := range s.running.Range {
		if request := key.(*runningRequest); request.session == session {
			request.cancel()
		}
	}
}
