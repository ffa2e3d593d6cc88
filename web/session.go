package web

import "context"

type sessionKey struct{}

// WithSession marks a request as one of a browser that has signed in.
func WithSession(ctx context.Context) context.Context {
	return context.WithValue(ctx, sessionKey{}, true)
}

// HasSession reports whether the page's reader can sign out.
func HasSession(ctx context.Context) bool { return ctx.Value(sessionKey{}) != nil }
