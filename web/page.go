// Package web holds what the pages show, and the pure functions that lay it out.
package web

import (
	"net/url"
	"slices"
	"strconv"
	"time"
	"unicode"
	"unicode/utf8"

	"starhash/dissect"
)

// Shell is what surrounds every page.
type Shell struct {
	Title, Description string
	// Capture, if set, gives the page a capture's tabs, of which Tab is the current one.
	Capture     *Capture
	Tab, Filter string
	FilterError *dissect.FilterError
	// Public hides all that needs sign-in.
	Public bool
	// Reload makes the page load itself again shortly.
	Reload  bool
	Notices []Notice
}

// Notice is a banner about the state of the server or of a capture.
type Notice struct {
	Text string
	// Severe is true if data is being lost, or has been.
	Severe bool
	// Plain is true if it only informs, and nothing needs to be done.
	Plain bool
}

// Sentence turns the text of an error into a sentence.
func Sentence(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	return string(unicode.ToUpper(first)) + text[size:] + "."
}

// Capture describes a stored capture, on pages and in the API.
type Capture struct {
	ID           string           `json:"id"`
	URL          string           `json:"url"`
	Name         string           `json:"name"`
	Source       string           `json:"source"`
	State        string           `json:"state"`
	Error        string           `json:"error,omitempty"`
	Damage       string           `json:"damage,omitempty"`
	Progress     float64          `json:"progress"`
	Frames       int              `json:"frames"`
	Transactions int              `json:"transactions"`
	Size         int64            `json:"size"`
	Created      time.Time        `json:"created"`
	Pinned       bool             `json:"pinned"`
	Note         string           `json:"note"`
	Notes        int              `json:"notes"`
	Shares       int              `json:"shares"`
	DecodeAs     []string         `json:"decodeAs"`
	Summary      *dissect.Summary `json:"summary,omitempty"`
}

// Link returns a path with a query, given as keys and values in turn. Empty values are left out.
func Link(path string, pairs ...string) string {
	query := url.Values{}
	for pair := range slices.Chunk(pairs, 2) {
		if pair[1] != "" {
			query.Set(pair[0], pair[1])
		}
	}
	if len(query) == 0 {
		return path
	}
	return path + "?" + query.Encode()
}

// Page gives the path of one of the capture's pages, such as "/frames".
func (c *Capture) Page(path string, pairs ...string) string { return Link("/c/"+c.ID+path, pairs...) }

// API gives the path of one of the capture's resources.
func (c *Capture) API(path string, pairs ...string) string {
	return Link("/api/captures/"+c.ID+path, pairs...)
}

// Frame gives a frame's permalink.
func (c *Capture) Frame(number int) string { return c.Page("/f/" + strconv.Itoa(number)) }

// Share describes a share link, on pages and in the API.
type Share struct {
	ID          string    `json:"id"`
	URL         string    `json:"url"`
	Capture     string    `json:"capture"`
	CaptureName string    `json:"captureName"`
	Transaction string    `json:"transaction"`
	Flow        bool      `json:"flow"`
	Masked      bool      `json:"masked"`
	HideText    bool      `json:"hideText"`
	TextShown   bool      `json:"textShown"`
	Created     time.Time `json:"created"`
	Expires     time.Time `json:"expires,omitzero"`
	// CaptureIsGone is true once the disk budget has removed the recording. The link still works.
	CaptureIsGone bool `json:"captureIsGone"`
}
