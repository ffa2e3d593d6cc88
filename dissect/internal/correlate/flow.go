package correlate

import (
	"cmp"
	"slices"
	"time"

	"starhash/dissect/internal/model"
)

const (
	// longestHop allows for paging before the next leg begins, and clockSkew for captures merged from several hosts.
	longestHop = int64(30 * time.Second)
	clockSkew  = int64(time.Second)
	// anonymousWindow is how near two legs must begin if only their content links them.
	anonymousWindow = int64(2 * time.Second)

	mostLegs       = 12
	mostNeighbours = 256
)

// flows finds the transactions that are one action.
type flows struct {
	subscribers
	// recent holds the transactions that began lately, of which judged have been tried by content.
	recent []reference
	judged int
	// firstInterface is that of the first transaction, and severalInterfaces tells that another was seen since.
	firstInterface    *model.Interface
	severalInterfaces bool
}

// reference names a transaction that may have settled. It remembers the position, since the object may then be used for another.
type reference struct {
	*Transaction
	position uint32
}

func refer(t *Transaction) reference { return reference{t, t.Position} }

func (r reference) gone() bool { return r.Position != r.position || r.Settled() }

func legsOf(t *Transaction) []*Transaction {
	if t.Legs == nil {
		return []*Transaction{t}
	}
	return t.Legs
}

func (f *flows) admit(t *Transaction) {
	f.firstInterface = cmp.Or(f.firstInterface, t.Interface)
	f.severalInterfaces = f.severalInterfaces || t.Interface != f.firstInterface
	f.recent = append(f.recent, refer(t))
}

// ready tells whether enough of a transaction was seen to match it: its request, or else its end.
func ready(t *Transaction) bool {
	if s := t.state; !s.started {
		return s.closed && len(t.Operations) > 0
	}
	return t.Kind == Call || t.Kind == CallIndependent && len(t.exchanged()) > 0
}

// file joins a transaction to its subscriber's flow as soon as both are known.
func (c *Correlator) file(t *Transaction) {
	if t.Kind == Mobility || !ready(t) || c.takeover != nil {
		return
	}
	for by, key := range subscriberKeys(t) {
		if key == 0 || key == t.state.filings[by].key {
			continue
		}
		c.fileUnder(t, by, key)
		var best *Transaction
		bestScore := 1
		for other := range earlier(t, by) {
			// Two legs that both have an IMSI meet under that.
			if by == byNumber && (t.IMSI != 0 && other.IMSI != 0 || !model.SameNumber(t.MSISDN, other.MSISDN)) {
				continue
			}
			// Among equals the oldest wins: requests keep their order from hop to hop.
			if score := likeness(t, other); score >= bestScore && compatible(t, other) && !c.isTooLate(t, other) {
				best, bestScore = other, score
			}
		}
		if best != nil {
			c.join(t, best)
		}
	}
}

// isTooLate tells that a transaction has learnt its subscriber only after another's flow was due to settle.
// Whether that flow is still at hand depends on when the clock last moved, and on where a recording began.
func (c *Correlator) isTooLate(t, other *Transaction) bool {
	if c.clock.Now-t.state.born.common <= model.RelayWindow {
		return false
	}
	due := model.RelayWindow
	if len(c.sources) > 1 {
		due += longestDelay
	}
	return !slices.ContainsFunc(legsOf(other), func(leg *Transaction) bool {
		return !leg.state.closed || c.clock.Now-leg.state.closedAt.common <= due
	})
}

const (
	overlaps    = 1
	sameContent = 2
)

// likeness scores two transactions by content and time; 0 means that they are not one action.
func likeness(t, other *Transaction) (score int) {
	at := timeline(t.state, other.state)
	if at(t.state.born) < at(other.state.born) {
		t, other = other, t
	}
	ours, theirs := t.state, other.state
	if t.Kind != other.Kind || t.ByMS != other.ByMS {
		return 0
	}
	if !ours.started || !theirs.started {
		if ours.closed && ours.closing == theirs.closing && max(t.Last-other.Last, other.Last-t.Last) <= anonymousWindow {
			return sameContent
		}
		return 0
	}
	later := at(ours.born) - at(theirs.born)
	if later > longestHop || theirs.closed && at(ours.born)-at(theirs.closedAt) > clockSkew {
		return 0
	}
	if !theirs.closed || at(theirs.closedAt) >= at(ours.born) {
		score = overlaps
	}
	if t.Kind == Call {
		if ours.ti != theirs.ti {
			return 0
		}
		return score + sameContent
	}
	a, b := &t.exchanged()[0], &other.exchanged()[0]
	switch sameCode, sameArgument := a.Type.Same(b.Type), sameRequest(t, other); {
	case sameCode && sameArgument:
		return score + sameContent
	case (sameCode || sameArgument && (a.Invoke.digest != 0 || t.MMI != "")) && later <= anonymousWindow:
		return score
	}
	return 0
}

// sameRequest compares the arguments of two first operations: by their encoding if that is the same, and else by what they say.
func sameRequest(t, other *Transaction) bool {
	a, b := &t.exchanged()[0].Invoke, &other.exchanged()[0].Invoke
	if t.Interface.Encoding == other.Interface.Encoding {
		return a.digest == b.digest
	}
	return t.MMI == other.MMI && a.Text == b.Text
}

// compatible tells whether two flows can be one: an action crosses each interface
// once, but a dialogue may go on to a further node, or try again after an abort.
func compatible(t, other *Transaction) bool {
	ours, theirs := legsOf(t), legsOf(other)
	if ours[0] == theirs[0] || len(ours)+len(theirs) > mostLegs {
		return false
	}
	for _, a := range ours {
		for _, b := range theirs {
			if a.IMSI != 0 && b.IMSI != 0 && a.IMSI != b.IMSI {
				return false
			}
			if one, another := a.Interface.Access, b.Interface.Access; one != "" && another != "" && one != another {
				return false
			}
			if a.Interface != b.Interface {
				continue
			}
			earlier, later, at := a, b, timeline(a.state, b.state)
			if cmp.Or(cmp.Compare(at(a.state.born), at(b.state.born)), cmp.Compare(a.Position, b.Position)) > 0 {
				earlier, later = b, a
			}
			overlap := earlier.Ongoing() || at(earlier.state.closedAt) > at(later.state.born)
			passedOn := overlap && earlier.To.Role == model.HLR && later.From.Role == model.HLR
			triedAgain := earlier.Outcome == Aborted && earlier.From == later.From &&
				slices.ContainsFunc(legsOf(earlier), (*Transaction).Ongoing)
			if !a.Interface.Dialogues || !passedOn && !triedAgain {
				return false
			}
		}
	}
	return true
}

func (c *Correlator) join(t, other *Transaction) {
	legs := slices.Concat(legsOf(t), legsOf(other))
	slices.SortFunc(legs, func(a, b *Transaction) int { return cmp.Compare(a.Position, b.Position) })
	for _, leg := range legs {
		leg.Legs = legs
	}
	for _, leg := range legs {
		c.OnChange(leg)
	}
	c.checkInterworking(t)
}

// joinAnonymous tries the transactions without an IMSI once all their rivals have begun.
func (c *Correlator) joinAnonymous(now int64) {
	delay := anonymousWindow
	if len(c.sources) > 1 {
		delay += longestDelay
	}
	for ; c.judged < len(c.recent); c.judged++ {
		t := c.recent[c.judged].Transaction
		if c.recent[c.judged].gone() {
			continue
		}
		if now-t.state.born.common <= delay && len(c.recent)-c.judged <= mostNeighbours {
			break
		}
		if t.IMSI == 0 && t.Kind != Mobility && t.state.started && ready(t) && (c.severalInterfaces || beyondHLR(t)) {
			c.joinByContent(t, c.recent[max(c.judged-mostNeighbours, 0):])
		}
	}
	if spent := c.judged - mostNeighbours; spent >= 4*mostNeighbours {
		c.recent, c.judged = slices.Delete(c.recent, 0, spent), mostNeighbours
	}
}

// beyondHLR tells a dialogue between the HLR and an application, which has a second one between the HLR and the MSC.
func beyondHLR(t *Transaction) bool {
	return t.ByMS && t.From.Role == model.HLR || !t.ByMS && t.To.Role == model.HLR
}

// joinByContent joins only if all that looks alike at that time can be one flow.
func (c *Correlator) joinByContent(t *Transaction, neighbours []reference) {
	var alike []*Transaction
	for _, neighbour := range neighbours {
		other := neighbour.Transaction
		if neighbour.gone() || other.Head() == t.Head() || !other.state.started || !ready(other) ||
			apart(t.state, other.state) > anonymousWindow || likeness(t, other) < sameContent {
			continue
		}
		differ := t.MSISDN != 0 && other.MSISDN != 0 && !model.SameNumber(t.MSISDN, other.MSISDN) || t.TMSI != 0 && other.TMSI != 0 && t.TMSI != other.TMSI
		if differ {
			continue
		}
		if !compatible(t, other) || slices.ContainsFunc(alike, func(rival *Transaction) bool { return rival.Head() != other.Head() && !compatible(rival, other) }) {
			return
		}
		alike = append(alike, other)
	}
	for _, other := range alike {
		if compatible(t, other) {
			c.join(t, other)
		}
	}
}
