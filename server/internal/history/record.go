package history

import (
	"sync"
	"time"

	"starhash/dissect"
	"starhash/internal/report/stats"
)

// A record begins with its format. The first has a fixed list of texts, and the second names the columns that it holds.
const firstFormat, recordFormat = 1, 2

// codeFlow describes a record. What is not named here is not stored: an operation's texts are not.
func codeFlow(c *coder, f *Flow, start time.Time) {
	format := recordFormat
	if codeNumber(c, &format); format != recordFormat && format != firstFormat {
		c.damaged = true
		return
	}
	const tablesOfFirstFormat = 5
	switch {
	case format == firstFormat:
		f.lastTable = tablesOfFirstFormat
	case c.reading:
		codeNumber(c, &f.lastTable)
	default:
		codeNumber(c, new(stats.LastTable()))
	}
	codeNumber(c, &f.Carried)
	codeLength(c, &f.Legs)
	for i := range f.Legs {
		if c.reading {
			f.Legs[i] = new(dissect.Transaction)
		}
		codeMembers(c, f.Legs[i], format)
		codeLeg(c, f.Legs[i], start)
	}
	if len(f.Legs) > 0 {
		codeFallback(c, f.Head(), start)
	}
	if format != firstFormat {
		codeTimes(c, f, start)
	}
	codeLength(c, &f.Evidence)
	for i := range f.Evidence {
		e := &f.Evidence[i]
		c.text(&e.Name, &e.Outcome, &e.Error)
		codeTree(c, &e.Argument)
		codeTree(c, &e.Result)
	}
}

// memberColumns lists the kept columns that are texts of a transaction, and membersByName holds them by their names.
var (
	memberColumns = sync.OnceValue(func() []*flowColumn {
		return dissect.FlowColumns().Where(func(c *flowColumn) bool { return c.Kept && c.Member != nil })
	})
	membersByName = sync.OnceValue(func() map[string]*flowColumn {
		byName := map[string]*flowColumn{}
		for _, c := range memberColumns() {
			byName[c.Name] = c
		}
		return byName
	})
)

// codeMembers describes each text that is known after its column's name. An empty name ends them.
func codeMembers(c *coder, t *dissect.Transaction, format int) {
	switch {
	case format == firstFormat:
		c.text(&t.ID, &t.Interface, &t.Kind, &t.Initiator, &t.IMSI, &t.TMSI, &t.MSISDN, &t.Party, &t.MMI)
		c.text(&t.Request, &t.Answer, &t.Outcome, &t.FlowOutcome, &t.Verdict, &t.Cause)
	case c.reading:
		for name := c.readText(); name != ""; name = c.readText() {
			text := c.readText()
			if known := membersByName()[name]; known != nil {
				*known.Member(t) = text
			}
		}
	default:
		for _, each := range memberColumns() {
			if text := *each.Member(t); text != "" {
				c.writeText(each.Name)
				c.writeText(text)
			}
		}
		c.writeText("")
	}
}

func codeLeg(c *coder, t *dissect.Transaction, flowStart time.Time) {
	for _, node := range []*dissect.Endpoint{&t.From, &t.To, &t.FlowNode, &t.FailedAt} {
		c.text(&node.Role, &node.Address)
	}
	sinceStart := t.Start.Sub(flowStart)
	if codeNumber(c, &sinceStart); c.reading {
		t.Start = flowStart.Add(sinceStart)
	}
	codeNumber(c, &t.Duration)
	codeNumber(c, &t.AnswerTime)
	codeNumber(c, &t.Position)
	codeWait(c, t)
	firstFrame := int(txNumber(t.ID) >> 16)
	codeOffset(c, &t.FailedFrame, firstFrame)
	codeLength(c, &t.Frames)
	for i := range t.Frames {
		codeOffset(c, &t.Frames[i], firstFrame)
	}
	codeLength(c, &t.Operations)
	for i := range t.Operations {
		codeOperation(c, &t.Operations[i], firstFrame)
	}
	codeLength(c, &t.Findings)
	for i := range t.Findings {
		f := &t.Findings[i]
		c.text(&f.Rule, &f.Severity, &f.Text, &f.Spec, &f.Field)
		for _, n := range []*int{&f.Frame, &f.Source, &f.Offset, &f.Length} {
			codeNumber(c, n)
		}
	}
}

// codeTimes describes each time by its distance from the one before.
func codeTimes(c *coder, f *Flow, flowStart time.Time) {
	codeNumber(c, &f.captureAge)
	codeLength(c, &f.times)
	for i := range f.times {
		codeLength(c, &f.times[i])
		last := flowStart.UnixMicro()
		for j := range f.times[i] {
			step := f.times[i][j] - last
			codeNumber(c, &step)
			last += step
			if c.reading {
				f.times[i][j] = last
			}
		}
	}
}

// codeFallback describes the fallback from LTE, which all legs of a flow share.
func codeFallback(c *coder, head *dissect.Transaction, flowStart time.Time) {
	if !codePresence(c, &head.Fallback) {
		return
	}
	codeNumber(c, &head.Fallback.Duration)
	codeLength(c, &head.Fallback.Steps)
	for i := range head.Fallback.Steps {
		step := &head.Fallback.Steps[i]
		c.text(&step.Name, &step.From.Role, &step.From.Address, &step.To.Role, &step.To.Address)
		codeNumber(c, &step.Frame)
		sinceStart := step.Time.Sub(flowStart)
		if codeNumber(c, &sinceStart); c.reading {
			step.Time = flowStart.Add(sinceStart)
		}
	}
}

// codeWait leaves out the wait of an open transaction, which would be out of date at once.
func codeWait(c *coder, t *dissect.Transaction) {
	waited := t.Waited
	if t.Outcome == "open" {
		waited = 0
	}
	if codeNumber(c, &waited); waited == 0 {
		return
	}
	sinceStart := t.WaitingSince.Sub(t.Start)
	codeNumber(c, &sinceStart)
	if c.text(&t.WaitingFor.Role, &t.WaitingFor.Address); c.reading {
		t.Waited, t.WaitingSince = waited, t.Start.Add(sinceStart)
	}
}

func codeOperation(c *coder, o *dissect.Operation, firstFrame int) {
	c.text(&o.Name, &o.Outcome, &o.Error, &o.Problem, &o.Phrase, &o.AnswerPhrase)
	for _, optional := range []**int{&o.Code, &o.InvokeID, &o.LinkedID} {
		if codePresence(c, optional) {
			codeNumber(c, *optional)
		}
	}
	codeOffset(c, &o.InvokeFrame, firstFrame)
	codeOffset(c, &o.AnswerFrame, firstFrame)
	codeNumber(c, &o.Latency)
	codeNumber(c, &o.WrongPasswords)
}

// codeTree describes a parameter as subscriber.Evidence holds it, with at most one octet to a node.
func codeTree(c *coder, root **dissect.Node) {
	if !codePresence(c, root) {
		return
	}
	n := *root
	c.text(&n.Name, &n.Text)
	if codePresence(c, &n.Hex) {
		if c.reading {
			*n.Hex = dissect.Octets{0}
		}
		octet := int((*n.Hex)[0])
		codeNumber(c, &octet)
		(*n.Hex)[0] = byte(octet)
	}
	codeLength(c, &n.Children)
	for i := range n.Children {
		codeTree(c, &n.Children[i])
	}
}

func encodeFlow(f *Flow) []byte {
	c := coder{bytes: make([]byte, 0, 256*len(f.Legs)), texts: make([]string, 0, 16)}
	codeFlow(&c, f, time.UnixMicro(f.Head().Start.UnixMicro()))
	return c.bytes
}

func decodeFlow(record []byte, start int64) (*Flow, error) {
	f, c := new(Flow), coder{reading: true, bytes: record, texts: make([]string, 0, 16)}
	if codeFlow(&c, f, time.UnixMicro(start).UTC()); c.damaged || len(f.Legs) == 0 {
		return nil, ErrDamaged
	}
	positions := make([]int, len(f.Legs))
	for i, t := range f.Legs {
		positions[i], t.Legs, t.Flow = t.Position, positions, f.Head().ID
		t.Fallback = f.Head().Fallback
	}
	return f, nil
}
