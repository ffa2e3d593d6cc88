// Package access decides who may use the server. It sets the security headers,
// turns away requests from other sites, and handles sign-in.
package access

import (
	"fmt"
	"net/http"
	"net/netip"
	"net/url"
	"strings"

	"starhash/server/internal/httpx"
	"starhash/server/internal/store"
)

const contentSecurityPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
	"form-action 'self'; base-uri 'none'; frame-ancestors 'none'"

var securityHeaders = map[string]string{
	"Content-Security-Policy":      contentSecurityPolicy,
	"X-Content-Type-Options":       "nosniff",
	"Referrer-Policy":              "same-origin",
	"Cache-Control":                "no-store",
	"Cross-Origin-Resource-Policy": "same-origin",
	"X-Robots-Tag":                 "noindex",
}

// Guard checks requests.
type Guard struct {
	// Token is what signs in.
	Token string
	// IsOwner, if not nil, tells the requests that need no sign-in. Only loopback host names are then served.
	IsOwner func(*http.Request) bool
	// PublicURL, if not nil, is the scheme and host of a proxy in front of the server.
	PublicURL *url.URL
	// Store holds the sessions and the probes' tokens.
	Store *store.Store

	throttle throttle
	requests sessionRequests
}

// ParsePublicURL checks that a URL is only a scheme and a host. It returns nil for empty text.
func ParsePublicURL(text string) (*url.URL, error) {
	if text == "" {
		return nil, nil
	}
	public, err := url.Parse(strings.TrimSuffix(text, "/"))
	if err != nil || public.Scheme != "http" && public.Scheme != "https" || public.Host == "" || public.Path != "" {
		return nil, fmt.Errorf("the public URL %q must be a scheme and a host, such as https://ss.example.org", text)
	}
	return public, nil
}

// IsLoopback reports whether a host, with or without a port, names this machine.
func IsLoopback(hostPort string) bool {
	host := (&url.URL{Host: hostPort}).Hostname()
	address, err := netip.ParseAddr(host)
	return strings.EqualFold(host, "localhost") || err == nil && address.IsLoopback()
}

// Origin returns the scheme and host by which people reach the server.
func (g *Guard) Origin(r *http.Request) string {
	switch {
	case g.PublicURL != nil:
		return g.PublicURL.String()
	case r.TLS != nil:
		return "https://" + r.Host
	}
	return "http://" + r.Host
}

// SameOrigin is false if the browser says that another site made the request.
func (g *Guard) SameOrigin(r *http.Request) bool {
	origin := r.Header.Get("Origin")
	if origin == "" {
		site := r.Header.Get("Sec-Fetch-Site")
		return site == "" || site == "same-origin" || site == "none"
	}
	from, err := url.Parse(origin)
	if err != nil || from.Host == "" {
		return false
	}
	return strings.EqualFold(from.Host, r.Host) || g.PublicURL != nil && strings.EqualFold(origin, g.PublicURL.String())
}

// Protect is the middleware for every request. It sets the security headers,
// and refuses DNS rebinding and other sites' writes and websockets.
func (g *Guard) Protect(next http.Handler) httpx.Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		for name, value := range securityHeaders {
			w.Header().Set(name, value)
		}
		if g.IsOwner != nil && !IsLoopback(r.Host) {
			return httpx.Errorf(http.StatusForbidden, "without a token, this server answers only to localhost; set STARHASH_TOKEN to use another name")
		}
		onlyReads := (r.Method == http.MethodGet || r.Method == http.MethodHead) && r.Header.Get("Upgrade") == ""
		if !onlyReads && !g.SameOrigin(r) {
			return httpx.Errorf(http.StatusForbidden, "another site may not do this; behind a proxy, set --public-url")
		}
		next.ServeHTTP(w, r)
		return nil
	}
}
