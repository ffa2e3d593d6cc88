package web

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"starhash/dissect"
	"starhash/internal/report/explain"
	"starhash/internal/report/render"
)

// The dimensions of a ladder, in pixels.
const (
	ladderMargin = 104
	ladderTop    = 52
	RungHeight   = 30
	ladderWidth  = 720
	// letterWidth is generous, since the font is the reader's.
	letterWidth = 7.4
)

// Ladder is a flow's messages between its nodes, laid out.
type Ladder struct {
	Nodes         []LadderNode
	Rungs         []Rung
	Width, Height int
	// Omitted tells that a leg has more messages than are shown.
	Omitted bool
}

// LadderNode is a lifeline.
type LadderNode struct {
	dissect.Endpoint
	X    int
	rank int
}

// Title is the node's name, after its role unless the name has that in it.
func (n LadderNode) Title() string {
	if n.Name == "" || n.Role == "node" || strings.Contains(strings.ToUpper(n.Name), strings.ToUpper(n.Role)) {
		return cmp.Or(n.Name, n.Role)
	}
	return n.Role + " · " + n.Name
}

// Addressed lists the nodes that have an address, and so can be named. Each address comes once.
func (l *Ladder) Addressed() (nodes []LadderNode) {
	for _, n := range l.Nodes {
		if n.Address != "" && !slices.ContainsFunc(nodes, func(other LadderNode) bool { return other.Address == n.Address }) {
			nodes = append(nodes, n)
		}
	}
	return nodes
}

// Heading gives a node's title, clipped to the room between its neighbours, and the place of its middle.
func (l *Ladder) Heading(n LadderNode) (title string, x int) {
	const boldLetterWidth = 8
	room := l.Width
	if len(l.Nodes) > 1 {
		room = l.Nodes[1].X - l.Nodes[0].X
	}
	if n.X == l.Nodes[len(l.Nodes)-1].X { // its title cannot reach beyond the edge, and so grows to the left only
		room = room/2 + l.Width - n.X
	}
	letters := max(room/boldLetterWidth, len(n.Role))
	if title = n.Title(); len([]rune(title)) > letters {
		title = render.Clip(n.Name, letters) // the name says more than the role
	}
	return title, min(n.X, l.Width-len([]rune(title))*boldLetterWidth/2)
}

// Rung is one hop of a message.
type Rung struct {
	Frame int
	// From and To index the nodes.
	From, To int
	Label    string
	// Took is the time since the previous rung.
	Took time.Duration
	// Severity is that of the worst finding, and Origin marks where a failure began.
	Severity string
	Origin   bool
	// Fallback marks a message from before the flow, while the phone was on LTE.
	Fallback bool
	Y        int
	// Short is the label, clipped to fit. It begins at LabelX, or with AlignRight ends there.
	LabelX     int
	AlignRight bool
	Short      string
	time       time.Time
}

// NewLadder lays a flow out.
func NewLadder(flow explain.Flow) *Ladder {
	l, failure := new(Ladder), flow.Failure()
	hop := func(leg *explain.Leg, from, to dissect.Endpoint, rung Rung) {
		rung.From, rung.To = l.node(from, rankOf(from, leg)), l.node(to, rankOf(to, leg))
		if rung.From == rung.To {
			rung.To = l.node(to, rung.From+2)
		}
		l.Rungs = append(l.Rungs, rung)
	}
	for i := range flow {
		leg := &flow[i]
		l.Omitted = l.Omitted || len(leg.Messages) == explain.MostMessages
		for j := range leg.Messages {
			m := &leg.Messages[j]
			rung := Rung{Frame: m.Frame, time: m.Time, Label: label(m, leg.Interface == "ut")}
			rung.Origin = failure != nil && failure.Message == m
			for _, f := range leg.Findings {
				if f.Frame == m.Frame {
					rung.Severity = Graver(rung.Severity, f.Severity)
				}
			}
			if m.Relay == nil {
				hop(leg, m.From, m.To, rung)
				continue
			}
			hop(leg, m.From, m.Relay.Via, rung)
			hop(leg, m.Relay.Via, m.To, Rung{Frame: m.Relay.Frame, time: m.Relay.Time, Label: rung.Label})
		}
	}
	l.addFallback(flow[0].Fallback)
	l.place()
	return l
}

// node adds a lifeline if it is new, and gives its rank.
func (l *Ladder) node(end dissect.Endpoint, rank int) int {
	if at := slices.IndexFunc(l.Nodes, func(n LadderNode) bool { return n.rank == rank }); at < 0 {
		l.Nodes = append(l.Nodes, LadderNode{Endpoint: end, rank: rank})
	} else if end.Role == "HNB-GW" {
		l.Nodes[at].Endpoint = end // it is also the RNC of the leg on Iu
	} else if l.Nodes[at].Address == "" {
		l.Nodes[at].Address, l.Nodes[at].Name = end.Address, end.Name
	}
	return rank
}

// place sorts the nodes and rungs, turns the rungs' ranks into indexes, and sets all coordinates.
func (l *Ladder) place() {
	const edge, widestGap = 48, 420
	slices.SortFunc(l.Nodes, func(a, b LadderNode) int { return a.rank - b.rank })
	slices.SortStableFunc(l.Rungs, func(a, b Rung) int { return cmp.Or(a.time.Compare(b.time), a.Frame-b.Frame) })
	gap := min((ladderWidth-ladderMargin-2*edge)/max(len(l.Nodes)-1, 1), widestGap)
	for i := range l.Nodes {
		l.Nodes[i].X = ladderMargin + edge + i*gap
	}
	l.Width, l.Height = ladderMargin+2*edge+gap*max(len(l.Nodes)-1, 1), ladderTop+len(l.Rungs)*RungHeight+4
	index := func(rank int) int {
		return slices.IndexFunc(l.Nodes, func(n LadderNode) bool { return n.rank == rank })
	}
	for i := range l.Rungs {
		r := &l.Rungs[i]
		if r.From, r.To, r.Y = index(r.From), index(r.To), ladderTop+i*RungHeight; i > 0 {
			r.Took = r.time.Sub(l.Rungs[i-1].time)
		}
		l.placeLabel(r)
	}
}

// placeLabel begins a label at its arrow. If it might pass the right edge, it ends there instead.
func (l *Ladder) placeLabel(r *Rung) {
	const mostLetters = 64 // a longer label would stray far from its arrow
	letters := min(int(float64(l.Width-l.Nodes[0].X)/letterWidth), mostLetters)
	r.Short = r.Marks() + render.Clip(r.Label, letters-len([]rune(r.Marks())))
	r.LabelX = l.Nodes[min(r.From, r.To)].X + 8
	if r.AlignRight = r.LabelX+int(float64(len([]rune(r.Short)))*letterWidth) > l.Width; r.AlignRight {
		r.LabelX = l.Width - 8
	}
}

// Marks gives the symbols before the label that show a failure or a finding without colour.
func (r *Rung) Marks() (marks string) {
	if r.Origin {
		marks = "✖ "
	}
	if r.Severity != "" {
		marks += Mark(r.Severity) + " "
	}
	return marks
}

// Describe puts a rung into words, for tooltips and screen readers.
func (l *Ladder) Describe(r *Rung) string {
	text := fmt.Sprintf("Frame %d, %s to %s: %s", r.Frame, l.Nodes[r.From].Title(), l.Nodes[r.To].Title(), r.Label)
	if r.Origin {
		text += ". The failure begins here"
	}
	if r.Severity != "" {
		text += ". Has a finding"
	}
	return text
}

// Arrow gives a rung's line and head as an SVG path.
func (l *Ladder) Arrow(r *Rung) string {
	from, to, back := l.Nodes[r.From].X, l.Nodes[r.To].X, -7
	if to < from {
		back = 7
	}
	y := r.Y + RungHeight - 7
	return fmt.Sprintf("M%d %dH%dM%d %dl%d -3.5v7z", from, y, to, to, y, back)
}

func label(m *dissect.Message, isHTTP bool) string {
	parts := []string{m.Name}
	for _, c := range m.Components[:min(len(m.Components), 4)] {
		content := cmp.Or(c.MMI, c.Text)
		switch {
		case content == "" && isHTTP:
			continue // the method or the status says it
		case strings.HasPrefix(c.Name, "sip-"):
			continue // the status says it
		case c.Type == "returnError" || c.Type == "reject":
			content = strings.ToLower(strings.TrimPrefix(c.Type, "return")) + " " + c.Name
		case content == "" && c.Type == "invoke":
			content = cmp.Or(c.Name, "invoke")
		case content == "":
			content = "result"
		}
		parts = append(parts, render.Clip(content, 80))
	}
	if m.Cause != nil && m.Cause.Name != "" {
		parts = append(parts, m.Cause.Name)
	}
	return render.Line(strings.Join(parts, " · "))
}
