package correlate

import (
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/model"
	"starhash/dissect/internal/record"
)

// Recordings hold manifests for years, so a nested record only gains fields at its end. One may
// also come from a hostile file. It has no text that is shown, and all numbers are kept in range.

// manifest describes the transactions that a recording takes over.
type manifest struct {
	firstInterface    string
	severalInterfaces bool
	// entries is in the order of their start.
	entries []entry
}

// entry describes a transaction.
type entry struct {
	start    int64
	messages []copiedMessage
	// head is the index of the first leg of its flow.
	head uint32
	// imsi, seen and firstWrongPassword are needed while its messages are read.
	imsi               model.Digits
	seen               [2]bool
	firstWrongPassword uint8
	// judged tells that it has been held against others by its content.
	closed, judged bool
	reasonFrame    uint32
	findings       []findingMark
	// judgement is what codeJudgement wrote.
	judgement string

	// rebuilt is nil until the first of its messages has been read again.
	rebuilt *Transaction
}

type copiedMessage struct {
	model.Ref
	sender model.Side
	// displaces is that of its operations.
	displaces bool
}

// findingMark names one of the findings that the copies raise again.
type findingMark struct {
	rule  string
	frame uint32
}

func (m *manifest) code(c *record.Coder) {
	const mostEntries = 4 * mostOpen
	record.String(c, &m.firstInterface)
	record.Bool(c, &m.severalInterfaces)
	record.ListUpTo(c, &m.entries, min(mostEntries, len(c.Data)/leastEntry), func(c *record.Coder, e *entry) { record.Nested(c, e.code) })
}

// leastEntry is less than the bytes of any entry. It keeps a small manifest from claiming much memory.
const leastEntry = 64

func (e *entry) code(c *record.Coder) {
	record.Int(c, &e.start)
	record.List(c, &e.messages, func(c *record.Coder, m *copiedMessage) {
		record.Uint(c, &m.Frame)
		record.Uint(c, &m.Unit)
		record.UpTo(c, &m.sender, model.Downlink)
		record.Bool(c, &m.displaces)
	})
	record.Uint(c, &e.head)
	record.Uint(c, &e.imsi)
	codeFlags(c, &e.seen[0], &e.seen[1], &e.closed, &e.judged)
	record.Uint(c, &e.firstWrongPassword)
	record.Uint(c, &e.reasonFrame)
	record.ListUpTo(c, &e.findings, mostFindings, func(c *record.Coder, f *findingMark) {
		record.String(c, &f.rule)
		record.Uint(c, &f.frame)
	})
	record.String(c, &e.judgement)
}

// codeJudgement codes what a transaction's own messages do not show. It reads over one that was rebuilt from them.
func (c *Correlator) codeJudgement(coder *record.Coder, t *Transaction) {
	s := t.state
	decode.CodeIdentity(coder, &t.Identity)
	codeNamedNode(coder, &t.From)
	codeNamedNode(coder, &t.To)
	record.UpTo(coder, &t.Outcome, Aborted)
	record.UpTo(coder, &s.worst, Aborted)
	codeFlags(coder, &t.Lossy, &s.ended, &s.watched, &s.overdue, &s.damaged, &s.guessed, &s.numberStated, &s.numberInferred,
		&s.link.guessed[0], &s.link.guessed[1])
	record.Uint(coder, &s.link.served)
	record.Uint(coder, &s.gaps)
	for _, m := range [...]*moment{&s.born, &s.progress, &s.closedAt} {
		decode.CodeTime(coder, &m.own)
		decode.CodeTime(coder, &m.common)
		record.Int(coder, &m.stamp)
	}
	decode.CodeTime(coder, &s.heard)
	decode.CodeTime(coder, &s.nextCheck)
	for side := range s.receivers {
		codeNamedNode(coder, &s.receivers[side])
	}
	if coder.Reading {
		t.wait = nil
	}
	if record.Present(coder, &t.wait) {
		record.Int(coder, &t.wait.since)
		decode.CodeTime(coder, &t.wait.waited)
		codeNamedNode(coder, &t.wait.node)
	}
	record.Nested(coder, func(coder *record.Coder) { codeAnswers(coder, t) })
	record.Nested(coder, func(coder *record.Coder) { codeConn(coder, &s.conn) })
	record.Nested(coder, func(coder *record.Coder) { codeCurrentConn(coder, s.link.current()) })
	for _, path := range s.conn.Paths {
		c.paths.code(coder, path)
	}
}

// codeAnswers leaves the operations alone if the copies gave others, as they may under another decode-as rule.
func codeAnswers(c *record.Coder, t *Transaction) {
	count := len(t.Operations)
	record.Int(c, &count)
	if count != len(t.Operations) {
		return
	}
	for i := range t.Operations {
		o := &t.Operations[i]
		answer := o.Answer
		record.UpTo(c, &answer, Reject)
		// Only the copy of an answer can say what it was.
		if answer <= Unanswered && o.Reply.Frame == 0 {
			o.Answer = answer
		}
		record.Uint(c, &o.WrongPasswords)
		record.Bool(c, &o.reported)
		codeRole(c, &o.lastReceiver)
	}
}

func codeConn(c *record.Coder, conn *model.ConnInfo) {
	codeFlags(c, &conn.Seen[0], &conn.Seen[1], &conn.Incomplete, &conn.Superseded, &conn.IMSIByNumber)
	record.Uint(c, &conn.ServiceRequests)
	record.Uint(c, &conn.Gaps)
	for side := range conn.Paths {
		record.Uint(c, &conn.Paths[side])
		codeNamedNode(c, &conn.Ends[side])
	}
	decode.CodeIdentity(c, &conn.Identity)
	record.Int(c, &conn.Start)
}

// codeCurrentConn codes the decoders' connection, which may be nil. It may have learnt more since the last message.
func codeCurrentConn(c *record.Coder, conn *model.Conn) {
	if conn != nil && (!c.Reading || len(c.Data) > 0) {
		record.Bool(c, &conn.Released)
		codeConn(c, &conn.ConnInfo)
	}
}

// code codes the traffic of a path, if the table has any.
func (p *pathTable) code(c *record.Coder, path uint64) {
	entry := &p[path%uint64(len(p))]
	known := entry.path == path
	record.Bool(c, &known)
	switch {
	case known:
		entry.path = path
		decode.CodeTime(c, &entry.last)
		decode.CodeTime(c, &entry.lastGap)
	case entry.path == path:
		entry.path = 0
	}
}

func codeFlags(c *record.Coder, flags ...*bool) {
	var bits uint64
	for i, flag := range flags {
		if *flag {
			bits |= 1 << i
		}
	}
	record.Uint(c, &bits)
	for i, flag := range flags {
		*flag = bits>>i&1 != 0
	}
}

func codeNamedNode(c *record.Coder, n *model.Node) {
	codeRole(c, &n.Role)
	codeAddress(c, n)
}

// codeRole goes by the name, since the numbers of roles may differ between releases.
func codeRole(c *record.Coder, role *model.Role) {
	name := role.String()
	record.String(c, &name)
	if c.Reading {
		*role = model.RoleNamed(name)
	}
}
