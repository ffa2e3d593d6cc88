package correlate

import (
	"cmp"
	"slices"
	"time"

	"starhash/dissect/internal/digest"
	"starhash/dissect/internal/model"
)

const (
	// longestHop allows for paging before the next leg begins, and clockSkew for captures merged from several hosts.
	longestHop = int64(30 * time.Second)
	clockSkew  = int64(time.Second)
	// anonymousWindow is how near two legs must begin if only their content links them.
	anonymousWindow = int64(2 * time.Second)

	mostLegs       = 12
	mostCandidates = 16
	mostNeighbours = 256
)

// flows finds the transactions that are one action.
type flows struct {
	// latest holds each subscriber's newest unsettled transaction.
	latest map[uint64]*Transaction
	// recent holds the transactions that began lately, of which judged have been tried by content.
	recent []recentTransaction
	judged int
	// firstInterface is that of the first transaction, and severalInterfaces tells that another was seen since.
	firstInterface    *model.Interface
	severalInterfaces bool
}

// recentTransaction remembers the position, since the object may have been reused for a later transaction.
type recentTransaction struct {
	*Transaction
	position uint32
}

func (n recentTransaction) gone() bool { return n.Position != n.position || n.Settled() }

func legsOf(t *Transaction) []*Transaction {
	if t.Legs == nil {
		return []*Transaction{t}
	}
	return t.Legs
}

func (f *flows) admit(t *Transaction) {
	f.firstInterface = cmp.Or(f.firstInterface, t.Interface)
	f.severalInterfaces = f.severalInterfaces || t.Interface != f.firstInterface
	f.recent = append(f.recent, recentTransaction{t, t.Position})
}

func subscriberKey(t *Transaction) uint64 {
	switch {
	case t.IMSI != 0:
		return uint64(t.IMSI)
	case t.TMSI != 0:
		return digest.Mix(1, uint64(t.TMSI))
	case t.MSISDN != 0:
		return digest.Mix(2, uint64(t.MSISDN))
	}
	return 0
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
	s, key := t.state, subscriberKey(t)
	if key == 0 || key == s.filed || t.Kind == Mobility || !ready(t) {
		return
	}
	c.unfile(t)
	if c.latest == nil {
		c.latest = map[uint64]*Transaction{}
	}
	s.filed, s.previous = key, c.latest[key]
	c.latest[key] = t
	var best *Transaction
	bestScore, count := 1, 0
	for other := s.previous; other != nil && count < mostCandidates; other, count = other.state.previous, count+1 {
		// Among equals the oldest wins: requests keep their order from hop to hop.
		if score := likeness(t, other); score >= bestScore && compatible(t, other) {
			best, bestScore = other, score
		}
	}
	if best != nil {
		c.join(t, best)
	}
}

func (f *flows) unfile(t *Transaction) {
	s := t.state
	if s.filed == 0 {
		return
	}
	switch newer := f.latest[s.filed]; {
	case newer == t && s.previous == nil:
		delete(f.latest, s.filed)
	case newer == t:
		f.latest[s.filed] = s.previous
	default:
		// Searching a long list would cost more than forgetting its older part.
		for count := 0; newer.state.previous != t; newer, count = newer.state.previous, count+1 {
			if count == mostCandidates {
				for old := newer.state.previous; old != nil; old = old.state.previous {
					old.state.filed = 0
				}
				newer.state.previous = nil
				return
			}
		}
		newer.state.previous = s.previous
	}
	s.filed, s.previous = 0, nil
}

const (
	overlaps    = 1
	sameContent = 2
)

// likeness scores two transactions by content and time; 0 means that they are not one action.
func likeness(t, other *Transaction) (score int) {
	if t.state.born < other.state.born {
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
	if ours.born-theirs.born > longestHop || theirs.closed && ours.born-theirs.closedAt > clockSkew {
		return 0
	}
	if !theirs.closed || theirs.closedAt >= ours.born {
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
	case (sameCode || sameArgument && (a.Invoke.digest != 0 || t.MMI != "")) && ours.born-theirs.born <= anonymousWindow:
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
			if a.Interface != b.Interface {
				continue
			}
			earlier, later := a, b
			if a.Position > b.Position {
				earlier, later = b, a
			}
			passedOn := earlier.Ongoing() && earlier.To.Role == model.HLR && later.From.Role == model.HLR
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
	for ; c.judged < len(c.recent); c.judged++ {
		t := c.recent[c.judged].Transaction
		if c.recent[c.judged].gone() {
			continue
		}
		if now-t.state.born <= anonymousWindow && len(c.recent)-c.judged <= mostNeighbours {
			break
		}
		if t.IMSI == 0 && t.Kind != Mobility && t.state.started && ready(t) && c.severalInterfaces {
			c.joinByContent(t, c.recent[max(c.judged-mostNeighbours, 0):])
		}
	}
	if spent := c.judged - mostNeighbours; spent >= 4*mostNeighbours {
		c.recent, c.judged = slices.Delete(c.recent, 0, spent), mostNeighbours
	}
}

// joinByContent joins only if all that looks alike at that time can be one flow.
func (c *Correlator) joinByContent(t *Transaction, neighbours []recentTransaction) {
	var alike []*Transaction
	for _, neighbour := range neighbours {
		other := neighbour.Transaction
		if neighbour.gone() || other.Head() == t.Head() || !other.state.started || !ready(other) ||
			max(other.state.born-t.state.born, t.state.born-other.state.born) > anonymousWindow || likeness(t, other) < sameContent {
			continue
		}
		differ := t.MSISDN != 0 && other.MSISDN != 0 && t.MSISDN != other.MSISDN || t.TMSI != 0 && other.TMSI != 0 && t.TMSI != other.TMSI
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
