package web

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"sync"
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
	letterWidth  = 6.5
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
	title = render.Clip(n.Title(), max(room/boldLetterWidth, len(n.Role)))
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
	// Short is the label, clipped to fit. It is drawn at LabelX.
	LabelX int
	Short  string
	time   time.Time
}

// roleRanks orders the lifelines from left to right. A role stands at the depth of the interface that leads to it from the phone.
var roleRanks = sync.OnceValue(func() map[string]int {
	ranks := map[string]int{}
	for _, over := range explain.Interfaces() {
		if _, known := ranks[over.Roles[0]]; !known {
			ranks[over.Roles[0]] = over.Depth - 10
		}
		ranks[over.Roles[1]] = over.Depth
	}
	// These roles are no interface's usual ends.
	ranks["SGSN"], ranks["node"], ranks["EUSE"] = ranks["MSC"]-2, ranks["HLR"]-5, ranks["HLR"]+8
	ranks["gsmSCF"] = ranks["HLR"] + 7
	ranks["MME"] = ranks["MSC"] - 1
	return ranks
})

// rankOf places a node. An STP stands between the two nodes whose messages it relays,
// and the second of two nodes with the same role stands just right of the first.
func rankOf(end dissect.Endpoint, leg *explain.Leg) int {
	ranks, over := roleRanks(), explain.InterfaceOf(leg.Interface)
	rank, known := ranks[end.Role]
	switch {
	case end.Role == "CSCF":
		return ranks["MS"] + 1 + proxyPlace(end, leg)
	case end.Role == "STP" && over.RadioSide:
		return over.Depth - 5
	case end.Role == "STP" && (leg.From.Role == "gsmSCF" || leg.To.Role == "gsmSCF"):
		return ranks["HLR"] + 5
	case end.Role == "STP" && leg.From.Role == leg.To.Role:
		return ranks[leg.From.Role] + 1
	case end.Role == "STP":
		return ranks["HLR"] - 10
	case !known:
		// Other roles stand at the right, told apart by their second letter.
		if rank = ranks["HLR"] + 100; len(end.Role) > 1 {
			rank += int(end.Role[1])
		}
	}
	if end.Role == leg.From.Role && end != leg.From {
		rank += 2
	}
	return rank
}

// proxyPlace counts a leg's proxies from the phone on. Its first request passes them in order.
func proxyPlace(proxy dissect.Endpoint, leg *explain.Leg) int {
	const mostPlaces = 20
	var proxies []dissect.Endpoint
	for _, m := range leg.Messages {
		passed := []dissect.Endpoint{m.From, m.To}
		if m.Relay != nil {
			passed = slices.Insert(passed, 1, m.Relay.Via)
		}
		for _, node := range passed {
			if node.Role == proxy.Role && !slices.Contains(proxies, node) {
				proxies = append(proxies, node)
			}
		}
	}
	if leg.Initiator != "ms" {
		slices.Reverse(proxies)
	}
	return min(slices.Index(proxies, proxy), mostPlaces)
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
			rung := Rung{Frame: m.Frame, time: m.Time, Label: label(m), Origin: failure != nil && failure.Message == m}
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
		r.Short = r.Marks() + render.Clip(r.Label, int(float64(l.Width-l.Nodes[0].X)/letterWidth)-4-len([]rune(r.Marks())))
		width := int(float64(len([]rune(r.Short))) * letterWidth)
		r.LabelX = max(min(l.Nodes[min(r.From, r.To)].X+8, l.Width-width-4), ladderMargin)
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

func label(m *dissect.Message) string {
	parts := []string{m.Name}
	isHTTP := slices.ContainsFunc(m.Tree, func(layer *dissect.Node) bool { return layer.Field == "http" })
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

// Text draws the ladder in plain characters.
func (l *Ladder) Text() string {
	const gap = 8
	var text strings.Builder
	names := ""
	for _, n := range l.Nodes {
		names += fmt.Sprintf("%-*s", gap, n.Role)
	}
	fmt.Fprintf(&text, "%7s %10s  %s\n", "Frame", "Took", strings.TrimSpace(names))
	for i, r := range l.Rungs {
		line := []byte(strings.TrimSpace(strings.Repeat("|"+strings.Repeat(" ", gap-1), len(l.Nodes))))
		left, right := gap*min(r.From, r.To)+1, gap*max(r.From, r.To)-1
		copy(line[left:], strings.Repeat("-", right-left+1))
		if r.From < r.To {
			line[right] = '>'
		} else {
			line[left] = '<'
		}
		took, remark := "", ""
		if i > 0 {
			took = "+" + render.Span(r.Took)
		}
		if r.Origin {
			remark = "  <== the failure begins here"
		}
		fmt.Fprintf(&text, "%7d %10s  %s  %s%s\n", r.Frame, took, line, r.Label, remark)
	}
	for _, n := range l.Nodes {
		if n.Name != "" {
			fmt.Fprintf(&text, "%s is %s\n", n.String(), render.Line(n.Name))
		}
	}
	return text.String()
}

// Ticket gives a flow as plain text: its story, its ladder and its findings.
func Ticket(flow explain.Flow, leg *explain.Leg) string {
	story := explain.Tell(flow, leg)
	text := ""
	for _, sentence := range append([]string{story.Sentence}, story.Reasons...) {
		text += render.Sentence(sentence) + "\n"
	}
	text += "\n" + NewLadder(flow).Text()
	for _, flaw := range Flaws(flow) {
		text += fmt.Sprintf("\n%s (%s), frame %s: %s", flaw.Rule, flaw.Spec, strings.Trim(fmt.Sprint(flaw.Frames), "[]"), render.Line(flaw.Text))
	}
	return strings.TrimRight(text, "\n") + "\n"
}
