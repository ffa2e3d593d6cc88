package correlate

import (
	"slices"
	"strconv"
	"time"

	"starhash/dissect/internal/pass"
	"starhash/dissect/internal/schema"
)

// How long a transaction may be silent before it is given up, and how many may be open.
const (
	patience     = int64(15 * time.Minute)
	callPatience = int64(6 * time.Hour)
	MostOpen     = 100_000
)

// Correlator receives the messages of a first pass.
type Correlator struct {
	// OnStart is told of each new transaction, OnChange of each change, and OnSettle of the last.
	OnStart, OnChange, OnSettle func(*Transaction)
	// OnSighting is told of each frame that a transaction takes in.
	OnSighting func(*Transaction, uint32)

	cx    *pass.Context
	count uint32
	// last is the newest transaction's frame and ordinal.
	lastFrame   uint32
	lastOrdinal uint16
	// open holds calls at 1 and all else at 0.
	open      [2]activity
	resting   pass.Lingering[*Transaction]
	passwords pass.Table[passwordKey, uint8]
	flows
	// spare holds the states of settled transactions, for use again.
	spare []*state
}

// New attaches a correlator to a first pass.
func New(cx *pass.Context) *Correlator {
	nothing := func(*Transaction) {}
	c := &Correlator{cx: cx, OnStart: nothing, OnChange: nothing, OnSettle: nothing, OnSighting: func(*Transaction, uint32) {}}
	c.passwords.Life = int64(30 * 24 * time.Hour)
	cx.OnMessage, cx.State.OnRelease = c.message, c.released
	return c
}

// Count gives the number of transactions begun.
func (c *Correlator) Count() int { return int(c.count) }

func (c *Correlator) activity(t *Transaction) *activity {
	if t.Kind == Call {
		return &c.open[1]
	}
	return &c.open[0]
}

// Tick lets capture time pass. Call it after each frame has begun.
func (c *Correlator) Tick() {
	now := c.cx.State.Now
	for i, limit := range [...]int64{patience, callPatience} {
		for list := &c.open[i]; list.oldest != nil && now-list.oldest.state.heard > limit; {
			c.close(list.oldest)
		}
	}
	c.joinAnonymous(now)
	for t, due := c.resting.Due(now); due; t, due = c.resting.Due(now) {
		c.rest(t)
	}
}

// Finish ends the capture: what is open stays open, and all settles.
func (c *Correlator) Finish() {
	const forever = 1 << 62
	c.joinAnonymous(forever)
	for i := range c.open {
		for c.open[i].oldest != nil {
			c.close(c.open[i].oldest)
		}
	}
	for t, due := c.resting.Due(forever); due; t, due = c.resting.Due(forever) {
		c.rest(t)
	}
}

// Unsettled visits the transactions that are open, with the other legs of their flows.
func (c *Correlator) Unsettled(visit func(*Transaction)) {
	for _, list := range c.open {
		for t := list.oldest; t != nil; t = t.state.newer {
			for _, leg := range legsOf(t) {
				visit(leg)
			}
		}
	}
}

func first(conn *pass.Conn) *Transaction {
	t, _ := conn.Transactions.(*Transaction)
	return t
}

func (c *Correlator) message(m *pass.Message) {
	if m.Again {
		for t := first(m.Conn); t != nil; t = t.state.sibling {
			if slices.Contains(t.state.digests[:], m.Digest) {
				c.sight(t, Relayed, m.FromOriginator || !t.Interface.Radio() && m.Side == t.state.initiator)
				c.OnChange(t)
				return
			}
		}
		return
	}
	guessed := m.Side == pass.UnknownSide
	if guessed {
		m.Side = inferSide(m)
		m.Conn.Seen[m.Side] = true
	}
	t := c.find(m)
	if t == nil {
		return
	}
	s := t.state
	s.guessed, s.spoke[m.Side] = s.guessed || guessed, true
	s.digests = [...]uint32{m.Digest, s.digests[0], s.digests[1], s.digests[2]}
	if s.heard, t.Last = c.cx.State.Now, max(t.Last, c.cx.Time); !s.closed && c.activity(t).newest != t {
		c.activity(t).remove(t)
		c.activity(t).push(t)
	}
	c.adoptFaults(t)
	c.identify(t, m)
	for i := range m.Components {
		c.component(t, m.Side, &m.Components[i])
	}
	if !s.classified {
		classify(t)
	}
	c.noteReaction(t, m)
	c.sight(t, Whole, m.Side == s.initiator)
	if ends := m.Act == pass.Ends || m.Act == pass.Aborts || m.Act == pass.Alone; ends && !s.closed {
		c.end(t, m)
		return
	}
	if m.Act >= pass.Holds {
		c.holdOrRetrieve(t, m)
	}
	s.clearing = s.clearing || m.Act == pass.Clears
	c.file(t)
	c.conclude(t)
}

// inferSide works out the sender where the transport does not say (TS 24.007 11.2.3.1.3).
func inferSide(m *pass.Message) pass.Side {
	side := pass.UnknownSide
	for t := first(m.Conn); t != nil && m.Act != pass.Opens; t = t.state.sibling {
		if s := t.state; (t.Kind == Call) == m.Call && s.ti == m.TI && (!s.closed || side == pass.UnknownSide && len(m.Components) == 0) {
			sender := s.initiator
			if !m.FromOriginator {
				sender = sender.Other()
			}
			if side == pass.UnknownSide || sender == m.Likely {
				side = sender
			}
		}
	}
	switch {
	case side != pass.UnknownSide:
		return side
	case m.Likely != pass.UnknownSide:
		return m.Likely
	case m.Act == pass.Opens && !m.Conn.Requested, !m.FromOriginator:
		return pass.Downlink
	}
	return pass.Uplink
}

// find gives the transaction of a message, and begins one if the message has something to say.
func (c *Correlator) find(m *pass.Message) *Transaction {
	const mostOnConnection = 32
	radio, initiator := m.Conn.Interface.Radio(), m.Side
	if radio && !m.FromOriginator {
		initiator = m.Side.Other()
	}
	opens := m.Act == pass.Opens || m.Act == pass.Alone
	count := 0
	for t := first(m.Conn); t != nil && count < mostOnConnection; t, count = t.state.sibling, count+1 {
		s := t.state
		if radio && ((t.Kind == Call) != m.Call || s.ti != m.TI || s.initiator != initiator) {
			continue
		}
		switch {
		case !opens && (!s.closed || s.ended && (len(m.Components) == 0 && m.Act < pass.Holds || c.complete(t))):
			return t
		case opens && !s.closed && resends(t, m):
			return t
		case !s.closed:
			c.close(t) // its end was not captured
		}
		break
	}
	if !opens && len(m.Components) == 0 && m.Act < pass.Holds {
		return nil
	}
	return c.begin(m, initiator, opens)
}

// resends tells whether an opening message repeats one that has had no answer yet.
func resends(t *Transaction, m *pass.Message) bool {
	if s := t.state; !s.started || s.spoke[m.Side.Other()] || !s.conn.Seen[m.Side.Other()] {
		return false
	}
	if len(m.Components) == 0 {
		return len(t.Operations) == 0
	}
	return len(t.Operations) > 0 && t.Operations[0].repeatedBy(&m.Components[0])
}

func (c *Correlator) begin(m *pass.Message, initiator pass.Side, opens bool) *Transaction {
	cx, conn := c.cx, m.Conn
	if c.open[0].count+c.open[1].count >= MostOpen {
		list := &c.open[0]
		if c.open[1].count > list.count {
			list = &c.open[1]
		}
		cx.Lose(pass.LostOpen)
		c.close(list.oldest)
	}
	if c.lastFrame != cx.Frame {
		c.lastFrame, c.lastOrdinal = cx.Frame, 0
	}
	c.lastOrdinal++
	s := c.newState()
	*s = state{
		conn: conn, sibling: first(conn), born: cx.State.Now, heard: cx.State.Now, gaps: c.gaps(conn), ti: m.TI,
		initiator: initiator, started: opens, versioned: m.Versioned, opening: cx.Place(m.Header),
	}
	s.pending = s.pendingRoom[:0]
	t := &Transaction{
		Position: c.count, Frame: cx.Frame, Ordinal: c.lastOrdinal, Interface: conn.Interface, Start: cx.Time, Last: cx.Time,
		Sightings: make([]Sighting, 0, 4), state: s,
	}
	switch {
	case m.Call:
		t.Kind = Call
	case conn.Interface == pass.MAP:
		t.Kind = Mobility
	}
	if conn.Interface.Radio() {
		t.ByMS, s.classified = initiator == pass.Uplink, true
		conn.Requested = conn.Requested && !t.ByMS
	}
	c.count++
	conn.Transactions = t
	c.activity(t).push(t)
	c.admit(t)
	c.OnStart(t)
	return t
}

func (c *Correlator) newState() *state {
	if len(c.spare) == 0 {
		return new(state)
	}
	s := c.spare[len(c.spare)-1]
	c.spare = c.spare[:len(c.spare)-1]
	return s
}

// classify tells from the first operation of a dialogue or session what it is for and who began it.
func classify(t *Transaction) {
	if len(t.Operations) == 0 {
		return
	}
	s, o := t.state, &t.Operations[0]
	s.classified = true
	if !s.started {
		if s.initiator = o.invoker; o.LinkedID.Present {
			s.initiator = o.invoker.Other()
		}
	}
	known, ends := o.known(), &s.conn.Ends
	if t.Interface == pass.GSUP {
		t.ByMS = ends[s.initiator].Role == pass.MSC
	} else if known != nil && known.Scope != 0 {
		t.Kind, t.ByMS = CallIndependent, (known.Invoker == schema.MS) == (o.invoker == s.initiator)
		roles := [...]pass.Role{pass.MSC, pass.HLR}
		if t.ByMS != (s.initiator == 0) {
			roles[0], roles[1] = roles[1], roles[0]
		}
		if ends[0].Role == pass.SomeNode && ends[1].Role == pass.SomeNode {
			ends[0].Role, ends[1].Role = roles[0], roles[1]
		}
	}
}

func (c *Correlator) sight(t *Transaction, role Role, forward bool) {
	for _, part := range c.cx.Parts {
		t.Sightings = append(t.Sightings, Sighting{part.Frame, part.Unit, Part, forward})
		c.OnSighting(t, part.Frame)
	}
	t.Sightings = append(t.Sightings, Sighting{c.cx.Frame, c.cx.Unit, role, forward})
	c.OnSighting(t, c.cx.Frame)
}

func (c *Correlator) noteReaction(t *Transaction, m *pass.Message) {
	const normalClearing, normalUnspecified = 16, 31
	s, cause := t.state, &m.Cause
	if t.AnswerTime == 0 && s.started && m.Side != s.initiator && (len(m.Components) > 0 || m.Act != pass.Continues || m.Call) {
		t.AnswerTime = max(c.cx.Time-t.Start, 1)
	}
	normal := cause.Protocol == "cc" && (cause.Value == normalClearing || cause.Value == normalUnspecified || m.Act == pass.Continues)
	if t.Cause == "" && cause.Protocol != "" && !normal {
		if t.Cause = cause.Name; t.Cause == "" {
			t.Cause = "cause " + strconv.Itoa(cause.Value)
		}
	}
}
