// Package web holds what the pages show, and the pure functions that lay it out.
package web

import (
	"net/url"
	"slices"
	"strconv"
	"time"

	"starhash/dissect"
	"starhash/internal/explain"
	"starhash/internal/render"
)

// Shell is what surrounds every page.
type Shell struct {
	Title, Description string
	// Capture, if set, gives the page a capture's tabs, of which Tab is the current one.
	Capture     *Capture
	Tab, Filter string
	FilterError *dissect.FilterError
	// Public hides all that needs sign-in, and SignOut offers to end the sign-in.
	Public, SignOut bool
	// Reload makes the page load itself again shortly.
	Reload bool
}

// Capture describes a stored capture, on pages and in the API.
type Capture struct {
	ID           string           `json:"id"`
	URL          string           `json:"url"`
	Name         string           `json:"name"`
	Source       string           `json:"source"`
	State        string           `json:"state"`
	Error        string           `json:"error,omitempty"`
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

// Link gives a path with those of the key and value pairs that have a value.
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
	Created     time.Time `json:"created"`
	Expires     time.Time `json:"expires,omitzero"`
}

// Row is a line of the workbench's list: a frame, a transaction, or a flow with its legs.
type Row struct {
	Frame *dissect.Frame
	Legs  []*dissect.Transaction
}

// Line is what a row of transactions shows.
type Line struct {
	*dissect.Transaction
	Subscriber, Request, Answer, Via, Outcome string
	Findings                                  int
}

// LineOf sums up one transaction, or the legs of a flow.
func LineOf(legs ...*dissect.Transaction) Line {
	line := Line{Transaction: legs[0], Request: render.Clip(render.Request(legs[0]), 120), Outcome: legs[0].Outcome}
	var rules []string
	for _, leg := range legs {
		if line.Subscriber == "" || leg.IMSI != "" {
			line.Subscriber = render.Subscriber(leg)
		}
		if answer := render.Answer(leg); answer != "" && (line.Answer == "" || leg.Outcome == leg.FlowOutcome && leg.Outcome != line.Outcome) {
			line.Answer = render.Clip(answer, 160)
		}
		for _, f := range leg.Findings {
			if !slices.Contains(rules, f.Rule) {
				rules = append(rules, f.Rule)
			}
		}
	}
	for _, name := range interfaces {
		if slices.ContainsFunc(legs, func(t *dissect.Transaction) bool { return t.Interface == name }) {
			line.Via += " " + InterfaceLabel(name)
		}
	}
	if line.Via, line.Findings = line.Via[1:], len(rules); len(legs) > 1 {
		line.Outcome = line.FlowOutcome
	}
	return line
}

var interfaces = []string{"um", "abis", "a", "gsup", "map"}

// InterfaceLabel gives an interface's name as it is written.
func InterfaceLabel(name string) string {
	return [...]string{"", "Um", "Abis", "A", "GSUP", "MAP"}[slices.Index(interfaces, name)+1]
}

// List is a window on the workbench's rows.
type List struct {
	// View is "flows", "transactions" or "frames".
	View, Sort    string
	Rows          []Row
	Offset, Total int
}

// Detail is a transaction or a frame, opened.
type Detail struct {
	// Capture is nil on a shared page.
	Capture *Capture
	// Leg is nil for a frame alone.
	Leg    *explain.Leg
	Flow   explain.Flow
	Story  explain.Story
	Ladder *Ladder
	Frame  *dissect.Frame
	// FrameLink gives the page that shows another frame of the flow.
	FrameLink func(frame int) string
	Note      string
}

// Flaw is a rule that a flow breaks, with the frames that show it.
type Flaw struct {
	dissect.Finding
	Frames []int
}

// Flaws folds the findings that each leg repeats.
func Flaws(flow explain.Flow) (flaws []Flaw) {
	for _, leg := range flow {
		for _, f := range leg.Findings {
			at := slices.IndexFunc(flaws, func(known Flaw) bool { return known.Rule == f.Rule && known.Text == f.Text })
			if at < 0 {
				at, flaws = len(flaws), append(flaws, Flaw{Finding: f})
			}
			if frames := &flaws[at].Frames; f.Frame > 0 && !slices.Contains(*frames, f.Frame) {
				*frames = append(*frames, f.Frame)
				slices.Sort(*frames)
			}
		}
	}
	return flaws
}

// Counterpart gives the frame with the answer to a frame's invoke, or with the invoke that it answers, or 0.
func Counterpart(frame int, transactions ...*dissect.Transaction) int {
	for _, t := range transactions {
		for _, o := range t.Operations {
			if o.InvokeFrame == frame && o.AnswerFrame != 0 {
				return o.AnswerFrame
			}
			if o.AnswerFrame == frame && o.InvokeFrame != 0 {
				return o.InvokeFrame
			}
		}
	}
	return 0
}

// Inspector is a tree with the bytes that it was decoded from.
type Inspector struct {
	Title   string
	Tree    []*dissect.Node
	Sources []dissect.Source
	// Frame is 0 for pasted bytes. Counterpart is the frame of the matching invoke or answer.
	Frame, Counterpart int
	// Filters offers "apply as filter".
	Filters bool
}

// Unfolded tells whether a layer starts out open: the uppermost do, and any with a finding.
func (in *Inspector) Unfolded(layer *dissect.Node) bool {
	upper := []string{"gsm_a.dtap", "gsm_map", "gsup", "tcap"}
	return layer == in.Tree[len(in.Tree)-1] || slices.Contains(upper, layer.Field) || hasFinding(layer)
}

func hasFinding(n *dissect.Node) bool {
	return len(n.Findings) > 0 || slices.ContainsFunc(n.Children, hasFinding)
}

// MostHexBytes bounds what the hex view shows of a buffer.
const MostHexBytes = 8192

// Printable gives a byte as the text column shows it.
func Printable(octet byte) string {
	if octet < ' ' || octet > '~' {
		return "·"
	}
	return string(rune(octet))
}
