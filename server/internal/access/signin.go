package access

import (
	"net/http"
	"net/url"
	"strings"

	"starhash/server/internal/httpx"
	"starhash/server/internal/store"
	"starhash/templates"
	"starhash/web"
)

// Routes adds the pages for signing in and out.
func (g *Guard) Routes(r httpx.Router) {
	r.Handle("GET", "/signin", g.signInPage)
	r.Handle("POST", "/signin", g.signIn)
	r.Handle("POST", "/signout", g.signOut)
}

func (g *Guard) isOwner(r *http.Request) bool { return g.IsOwner != nil && g.IsOwner(r) }

// SignedIn reports whether the request has a session, or needs none.
func (g *Guard) SignedIn(r *http.Request) bool {
	session, _ := g.sessionOf(r) // one that cannot be checked does not count
	return session != "" || g.isOwner(r)
}

// RequireSignIn is the middleware for routes that only the owner, a session or the token may use.
func (g *Guard) RequireSignIn(next http.Handler) httpx.Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		if g.isOwner(r) {
			next.ServeHTTP(w, r)
			return nil
		}
		session, err := g.sessionOf(r)
		if err != nil {
			return err
		}
		token, isGiven := bearerToken(r)
		switch {
		case session != "":
			ctx, done := g.requests.add(web.WithSession(r.Context()), session)
			defer done()
			r = r.WithContext(ctx)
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
	target, err := url.Parse(next)
	if err != nil || target.Host != "" || !strings.HasPrefix(next, "/") || strings.HasPrefix(next, "//") || strings.Contains(next, `\`) {
		return "/"
	}
	return next
}

func showSignIn(w http.ResponseWriter, r *http.Request, status int, next, problem string) error {
	return httpx.HTML(w, r, status, templates.SignIn(web.Shell{Title: "Sign in", Public: true}, next, problem))
}

func (g *Guard) signInPage(w http.ResponseWriter, r *http.Request) error {
	next, key := localPath(r.URL.Query().Get("next")), r.URL.Query().Get("key")
	session, err := g.sessionOf(r)
	switch {
	case err != nil:
		return err
	case session != "" || g.isOwner(r):
	case key == "":
		return showSignIn(w, r, http.StatusOK, next, "")
	case !g.isKey(key):
		return showSignIn(w, r, http.StatusUnauthorized, next, "That address has expired, or is not whole. Enter the token instead.")
	default:
		if err := g.beginSession(w, r); err != nil {
			return err
		}
	}
	http.Redirect(w, r, next, http.StatusSeeOther)
	return nil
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
		return showSignIn(w, r, status, next, "Not signed in: "+text+".")
	}
	// The new cookie replaces the old one, whose session could then never be signed out.
	if err := g.endSessionOf(r); err != nil {
		return err
	}
	if err := g.beginSession(w, r); err != nil {
		return err
	}
	http.Redirect(w, r, next, http.StatusSeeOther)
	return nil
}

func (g *Guard) signOut(w http.ResponseWriter, r *http.Request) error {
	if err := g.endSessionOf(r); err != nil {
		return err
	}
	g.setCookie(w, r, "", -1)
	http.Redirect(w, r, "/signin", http.StatusSeeOther)
	return nil
}
