package httpx

import (
	"errors"
	"fmt"
	"net/http"
)

// statusError is an error whose text is meant for the client.
type statusError struct {
	status int
	text   string
}

func (e *statusError) Error() string { return e.text }

// Errorf returns an error that is sent to the client with this status and text.
func Errorf(status int, format string, args ...any) error {
	return &statusError{status, fmt.Sprintf(format, args...)}
}

// StatusOf returns the status and text of an error from Errorf. Any other
// error is status 500, and its text is kept from the client.
func StatusOf(err error) (status int, text string) {
	if known, ok := errors.AsType[*statusError](err); ok {
		return known.status, known.text
	}
	return http.StatusInternalServerError, "the server failed; its log says why"
}
