package compare

import (
	"regexp"
	"slices"
	"strings"

	"starhash/dissect"
)

// Field is a line of two messages' trees.
type Field struct {
	Name  string
	Depth int
	// Values holds each side's value in words, and Present tells whether it has the field at all.
	Values  [2]string
	Present [2]bool
	// Incidental is true for an ID, a time or the subscriber's identity. Only its presence is compared.
	Incidental bool
	Differs    bool
}

// upperLayers holds the layers at which a message begins. Those below only carry it, and differ with the path that it took.
var upperLayers = []string{"gsm_a.dtap", "tcap", "gsm_map", "gsup", "sip", "http", "smpp"}

// incidental matches the fields whose values differ between any two dialogues, by the last part of their filter names.
var incidental = regexp.MustCompile(`(?i)[._](` + strings.Join([]string{
	// The IDs of transactions, operations and sessions, and counters.
	`[od]?tid|tio|tie|invokeID|linkedID|derivable|session_id|seq_no|sequence_number|stream_identifier|ccbs_Index|user_message_reference`,
	`its_session_info|call[-_]id|cseq|seq|tag|branch|via|etag|if[-_]match|nonce|authorization|www[-_]authenticate|callReferenceNumber`,
	// Who the subscriber is.
	`imsi|[pl]?[mt]msi|lmsi|msisdn|imei(sv)?|destinationReference|originationReference|contact|p[-_]asserted[-_]identity`,
	// Times, lengths and the random values of authentication.
	`time|date|timestamp|expires|len|length|rand|sres|kc|xres|ck|ik|autn|auts`,
}, "|") + `)$`)

// line is a node of a tree.
type line struct {
	// path holds the names from the layer down to the node.
	path string
	*dissect.Node
	depth int
}

func flatten(lines []line, nodes []*dissect.Node, path string, depth int) []line {
	for _, n := range nodes {
		own := line{path + "/" + n.Name, n, depth}
		lines = flatten(append(lines, own), n.Children, own.path, depth+1)
	}
	return lines
}

// messageLines lists the fields of a message's upper layers.
func messageLines(m *dissect.Message) []line {
	first := slices.IndexFunc(m.Tree, func(layer *dissect.Node) bool { return slices.Contains(upperLayers, layer.Field) })
	if first < 0 {
		first = max(len(m.Tree)-1, 0)
	}
	return flatten(nil, m.Tree[first:], "", 0)
}

// componentLines lists the fields of a message's components alone, which are the same on every interface.
func componentLines(m *dissect.Message) (lines []line) {
	for _, c := range m.Components {
		component := &dissect.Node{Name: c.Type, Text: c.Name}
		if c.Parameter != nil {
			component.Children = []*dissect.Node{c.Parameter}
		}
		lines = flatten(lines, []*dissect.Node{component}, "", 0)
	}
	return lines
}

// value leaves out the summary of a layer, which repeats its fields with their IDs.
func (l line) value() string {
	if l.depth == 0 && l.Field != "" {
		return ""
	}
	return l.Text
}

// compareFields lines two trees up.
func compareFields(lines [2][]line) (fields []Field) {
	var paths [2][]string
	for side := range lines {
		for _, l := range lines[side] {
			paths[side] = append(paths[side], l.path)
		}
	}
	for _, pair := range align(paths[0], paths[1]) {
		var f Field
		isGroup := false
		for side, at := range pair {
			if at != absent {
				l := lines[side][at]
				f.Name, f.Depth, f.Values[side], f.Present[side], f.Incidental = l.Name, l.depth, l.value(), true, incidental.MatchString(l.Field)
				isGroup = len(l.Children) > 0 && l.Value == "" && l.Field != ""
			}
		}
		// The text of a group sums up the fields in it, which are compared themselves.
		f.Differs = f.Present[0] != f.Present[1] || !f.Incidental && !isGroup && f.Values[0] != f.Values[1]
		fields = append(fields, f)
	}
	return fields
}
