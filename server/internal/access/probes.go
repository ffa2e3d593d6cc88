package access

import (
	"context"
	"errors"
	"net/http"
	"slices"
	"strings"
	"time"

	"starhash/internal/wake"
	"starhash/server/internal/httpx"
	"starhash/server/internal/store"
)

type probeTokenKey struct{}

func bearerToken(r *http.Request) (token string, isGiven bool) {
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	return strings.TrimSpace(token), strings.EqualFold(scheme, "Bearer")
}

// RequireSender is the middleware for the routes that take packets. It lets in a probe's token, and whatever RequireSignIn does.
// A probe's token is too long to be guessed, so a wrong one slows nobody down: a revoked probe keeps on trying.
func (g *Guard) RequireSender(next http.Handler) httpx.Handler {
	signedIn := g.RequireSignIn(next)
	return func(w http.ResponseWriter, r *http.Request) error {
		text, isGiven := bearerToken(r)
		if !isGiven || !store.IsProbeToken(text) {
			return signedIn(w, r)
		}
		token, err := g.Store.ProbeTokenByText(text)
		if errors.Is(err, store.ErrNotFound) {
			return httpx.Errorf(http.StatusUnauthorized, "this probe's token was revoked, or is not whole; make a new one on the page /probes")
		} else if err != nil {
			return err
		}
		next.ServeHTTP(w, r.WithContext(context.WithValue(r.Context(), probeTokenKey{}, token)))
		return nil
	}
}

// CheckSender refuses a request whose probe token is for another probe or site.
func CheckSender(r *http.Request, probe, site string) error {
	token, hasToken := r.Context().Value(probeTokenKey{}).(store.ProbeToken)
	switch {
	case hasToken && token.Probe != probe:
		return httpx.Errorf(http.StatusForbidden, "this token is for the probe %s; give that as --name", token.Probe)
	case hasToken && token.Site != "" && token.Site != site:
		return httpx.Errorf(http.StatusForbidden, "this token is for the site %s; give that as --site", token.Site)
	}
	return nil
}

// WatchSender calls revoked if the probe token of a lasting request is revoked before ctx ends.
func WatchSender(ctx context.Context, r *http.Request, working func() ([]store.ProbeToken, error), revoked func()) {
	token, hasToken := r.Context().Value(probeTokenKey{}).(store.ProbeToken)
	for hasToken && wake.After(ctx, time.Second) {
		if all, err := working(); err == nil && !slices.ContainsFunc(all, func(other store.ProbeToken) bool { return other.ID == token.ID }) {
			revoked()
			return
		}
	}
}
