package history

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"starhash/dissect"
	"starhash/internal/report/subscriber"
	"starhash/internal/service"
)

// Flow is a row of the history.
type Flow struct {
	// Capture is set on the flows that the history returns.
	Capture *Capture
	// Legs holds the flow's transactions in order, without secrets.
	Legs []*dissect.Transaction
	// Evidence holds what the flow shows of the subscriber's services.
	Evidence []subscriber.Evidence
	// Received is when a recording got the flow's first message.
	Received time.Time
	// Carried is how many frames the recording copied from the one before, if the flow begins among them.
	Carried int

	// times holds the times of each leg's frames in order, and captureAge how long its capture had run when it began.
	// They are in microseconds, and tell where two captures overlap. The first format has neither.
	times      [][]int64
	captureAge int64
	// place is the table that holds the flow.
	place place
	prepared
	// lastTable is what stats.LastTable was when the flow was stored.
	lastTable int
}

// UnknownCarried is Flow.Carried for a recording that cannot tell. Any of its flows may then be a copy.
const UnknownCarried = -1

// FlowReader makes the rows of a capture's flows. It serves one goroutine.
type FlowReader struct {
	capture  *dissect.Capture
	evidence subscriber.EvidenceReader
}

// NewFlowReader returns a reader of a capture.
func NewFlowReader(capture *dissect.Capture) FlowReader {
	return FlowReader{capture, subscriber.NewEvidenceReader(capture)}
}

// Flow makes a row of a flow's transactions. It takes the secrets and the nodes' names out of the legs that it is given.
func (r FlowReader) Flow(legs []*dissect.Transaction) (*Flow, error) {
	f := &Flow{Legs: legs, times: make([][]int64, len(legs))}
	for i, t := range legs {
		times, first := r.capture.FrameTimes(t.Frames)
		f.captureAge = legs[0].Start.Sub(first).Microseconds()
		f.times[i] = make([]int64, len(times))
		for j, at := range times {
			f.times[i][j] = at.UnixMicro()
		}
		slices.Sort(f.times[i])
		evidence, err := r.evidence.Of(t)
		if err != nil {
			return nil, err
		}
		f.Evidence = append(f.Evidence, evidence...)
		redact(t)
	}
	f.nameNodes(func(string) string { return "" })
	return f, nil
}

// IsUSSD reports whether a transaction may have had texts, which the history does not keep.
func IsUSSD(t *dissect.Transaction) bool {
	return slices.ContainsFunc(t.Operations, func(o dissect.Operation) bool {
		return o.Text != "" || o.AnswerText != "" || strings.Contains(o.Name, "nstructuredSS")
	})
}

// redact removes the USSD texts, and what was typed after a service code.
func redact(t *dissect.Transaction) {
	// Some phones send a string that they do not know as a call.
	if at := strings.IndexAny(t.Party, "*#"); at >= 0 {
		code := t.Party[:at] + service.Dialled(t.Party[at:])
		t.Request, t.Party = strings.ReplaceAll(t.Request, t.Party, code), code
	}
	if !IsUSSD(t) {
		return
	}
	isText := func(phrase string) bool {
		return slices.ContainsFunc(t.Operations, func(o dissect.Operation) bool { return phrase == o.Text || phrase == o.AnswerText })
	}
	t.MMI = service.Dialled(t.MMI)
	if t.Kind != "call" {
		t.Request = cmp.Or(t.MMI, "USSD")
	}
	// Only the phrase of a failure or of a wait is sure not to be the network's own text.
	if failedOrWaits := t.Outcome != "ok" && (t.Outcome != "open" || !t.WaitingSince.IsZero()); !failedOrWaits || isText(t.Answer) {
		t.Answer = ""
	}
	for i := range t.Operations {
		t.Operations[i].Text, t.Operations[i].AnswerText = "", ""
	}
}

// Head returns the first leg, which stands for the flow.
func (f *Flow) Head() *dissect.Transaction { return f.Legs[0] }

// URL returns the flow's permalink.
func (f *Flow) URL() string { return "/c/" + f.Capture.ID + "/t/" + f.Head().ID }

// Finished reports whether every leg has an outcome.
func (f *Flow) Finished() bool {
	return !slices.ContainsFunc(f.Legs, func(t *dissect.Transaction) bool { return t.Outcome == "open" })
}

// Service returns the USSD service code that was dialled, if any.
func (f *Flow) Service() string {
	for _, t := range f.Legs {
		if t.MMI != "" && IsUSSD(t) {
			return t.MMI
		}
	}
	return ""
}

// rowKey identifies a row, and orders the rows by time.
type rowKey struct{ start, capture, tx int64 }

func (f *Flow) key() rowKey {
	return rowKey{f.Head().Start.UnixMicro(), f.Capture.number, txNumber(f.Head().ID)}
}

func (k rowKey) compare(other rowKey) int {
	return cmp.Or(cmp.Compare(k.start, other.start), cmp.Compare(k.capture, other.capture), cmp.Compare(k.tx, other.tx))
}

// txNumber turns a transaction's ID into a number with the same order. It is 0 for text that is no ID.
func txNumber(id string) int64 {
	frameText, ordinalText, further := strings.Cut(id, ".")
	frame, err := strconv.ParseUint(frameText, 10, 32)
	var ordinal uint64
	if further && err == nil {
		ordinal, err = strconv.ParseUint(ordinalText, 10, 16)
	}
	if err != nil {
		return 0
	}
	return int64(frame<<16 | ordinal)
}

// nameNodes fills in the names that people have given to the flow's nodes.
func (db *DB) nameNodes(f *Flow) { f.nameNodes(db.nodeNames().Name) }

func (f *Flow) nameNodes(name func(address string) string) {
	for _, t := range f.Legs {
		for _, node := range []*dissect.Endpoint{&t.From, &t.To, &t.FlowNode, &t.FailedAt, &t.WaitingFor} {
			node.Name = name(node.Address)
		}
	}
}
