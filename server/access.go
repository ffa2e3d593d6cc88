package server

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"math"
	"net/http"
	"net/netip"
	"net/url"
	"strconv"
	"strings"
	"time"

	"starhash/templates"
	"starhash/web"
)

const (
	cookieName = "starhash"
	cookieLife = 30 * 24 * time.Hour
	policy     = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
		"form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)

func isLoopback(hostPort string) bool {
	host := (&url.URL{Host: hostPort}).Hostname()
	address, err := netip.ParseAddr(host)
	return strings.EqualFold(host, "localhost") || err == nil && address.IsLoopback()
}

// sameOrigin tells that no browser reports the request as made by another site.
func (s *Server) sameOrigin(r *http.Request) bool {
	origin := r.Header.Get("Origin")
	if origin == "" {
		site := r.Header.Get("Sec-Fetch-Site")
		return site == "" || site == "same-origin" || site == "none"
	}
	from, err := url.Parse(origin)
	return err == nil && from.Host != "" && (strings.EqualFold(from.Host, r.Host) || s.public != nil && strings.EqualFold(origin, s.public.String()))
}

// protect sets the security headers, and turns away other sites and DNS rebinding.
func (s *Server) protect(next http.Handler) http.Handler {
	return s.handle(func(w http.ResponseWriter, r *http.Request) error {
		for name, value := range map[string]string{
			"Content-Security-Policy": policy, "X-Content-Type-Options": "nosniff", "Referrer-Policy": "same-origin",
			"Cache-Control": "no-store", "Cross-Origin-Resource-Policy": "same-origin", "X-Robots-Tag": "noindex",
		} {
			w.Header().Set(name, value)
		}
		if s.config.Token == "" && !isLoopback(r.Host) {
			return refuse(http.StatusForbidden, "without a token, this server answers only to localhost; set STARHASH_TOKEN to use another name")
		}
		if reads := r.Method == http.MethodGet || r.Method == http.MethodHead; (!reads || r.Header.Get("Upgrade") != "") && !s.sameOrigin(r) {
			return refuse(http.StatusForbidden, "another site may not do this; behind a proxy, set --public-url")
		}
		next.ServeHTTP(w, r)
		return nil
	})
}

// sign binds a text to the token, which itself never goes into a cookie.
func (s *Server) sign(text string) string {
	mac := hmac.New(sha256.New, []byte(s.config.Token))
	mac.Write([]byte(text))
	return hex.EncodeToString(mac.Sum(nil))
}

func (s *Server) signedIn(r *http.Request) bool {
	if s.config.Token == "" {
		return true
	}
	cookie, err := r.Cookie(cookieName)
	if err != nil {
		return false
	}
	expiry, signature, _ := strings.Cut(cookie.Value, ".")
	seconds, _ := strconv.ParseInt(expiry, 10, 64)
	return time.Now().Unix() < seconds && hmac.Equal([]byte(signature), []byte(s.sign(expiry)))
}

// try checks a token, unless its sender has to wait after wrong ones.
func (s *Server) try(w http.ResponseWriter, r *http.Request, token string) error {
	right := hmac.Equal([]byte(s.sign(token)), []byte(s.sign(s.config.Token)))
	if wait := s.guesses.note(r.RemoteAddr, right, time.Now()); wait > 0 {
		seconds := int(math.Ceil(wait.Seconds()))
		w.Header().Set("Retry-After", strconv.Itoa(seconds))
		return refuse(http.StatusTooManyRequests, "too many wrong tokens; try again in %d s", seconds)
	}
	if !right {
		return refuse(http.StatusUnauthorized, "that is not the token")
	}
	return nil
}

func (s *Server) requireSignIn(next http.Handler) http.Handler {
	return s.handle(func(w http.ResponseWriter, r *http.Request) error {
		scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
		switch {
		case s.signedIn(r):
		case strings.EqualFold(scheme, "Bearer"):
			if err := s.try(w, r, strings.TrimSpace(token)); err != nil {
				return err
			}
		case wantsJSON(r) || r.Method != http.MethodGet:
			w.Header().Set("WWW-Authenticate", "Bearer")
			return refuse(http.StatusUnauthorized, "sign in, or send the token as \"Authorization: Bearer\"")
		default:
			http.Redirect(w, r, web.Link("/signin", "next", r.URL.RequestURI()), http.StatusSeeOther)
			return nil
		}
		next.ServeHTTP(w, r)
		return nil
	})
}

// localPath keeps a redirect on this site.
func localPath(next string) string {
	if target, err := url.Parse(next); err != nil || target.Host != "" || !strings.HasPrefix(next, "/") || strings.HasPrefix(next, "//") || strings.Contains(next, `\`) {
		return "/"
	}
	return next
}

func (s *Server) signInPage(w http.ResponseWriter, r *http.Request) error {
	next := localPath(r.URL.Query().Get("next"))
	if s.signedIn(r) {
		http.Redirect(w, r, next, http.StatusSeeOther)
		return nil
	}
	return page(w, r, http.StatusOK, templates.SignIn(web.Shell{Title: "Sign in", Public: true}, next, ""))
}

func (s *Server) signIn(w http.ResponseWriter, r *http.Request) error {
	body, err := readBody(w, r, 64<<10)
	if err != nil {
		return err
	}
	form, _ := url.ParseQuery(string(body)) // what cannot be read counts as a wrong token
	next := localPath(form.Get("next"))
	if err := s.try(w, r, strings.TrimSpace(form.Get("token"))); err != nil {
		status, text := statusOf(err)
		return page(w, r, status, templates.SignIn(web.Shell{Title: "Sign in", Public: true}, next, "Not signed in: "+text+"."))
	}
	expiry := strconv.FormatInt(time.Now().Add(cookieLife).Unix(), 10)
	s.setCookie(w, r, expiry+"."+s.sign(expiry), int(cookieLife.Seconds()))
	http.Redirect(w, r, next, http.StatusSeeOther)
	return nil
}

func (s *Server) signOut(w http.ResponseWriter, r *http.Request) error {
	s.setCookie(w, r, "", -1)
	http.Redirect(w, r, "/signin", http.StatusSeeOther)
	return nil
}

func (s *Server) setCookie(w http.ResponseWriter, r *http.Request, value string, age int) {
	http.SetCookie(w, &http.Cookie{
		Name: cookieName, Value: value, Path: "/", MaxAge: age, HttpOnly: true, SameSite: http.SameSiteLaxMode,
		Secure: strings.HasPrefix(s.origin(r), "https:"),
	})
}

// origin gives the scheme and host by which people reach the server.
func (s *Server) origin(r *http.Request) string {
	switch {
	case s.public != nil:
		return s.public.String()
	case r.TLS != nil:
		return "https://" + r.Host
	}
	return "http://" + r.Host
}
