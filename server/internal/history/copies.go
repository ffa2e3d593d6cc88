package history

import (
	"cmp"
	"slices"

	"starhash/dissect"
	"starhash/internal/report/stats"
)

// Two captures may hold the same flow: uploads overlap, and a recording begins with copies of the frames that
// the one before left unfinished. The flow is listed from the capture that holds the most of it, whichever is stored first.

// follows reports whether a capture is a later recording of the same site.
func (c *Capture) follows(other *Capture) bool {
	return c.Live && other.Live && c.Site == other.Site && other.Created.Before(c.Created)
}

// mayShare reports whether two captures can hold the same flow. Two sites hear different traffic.
func (c *Capture) mayShare(other *Capture) bool {
	return c.number != other.number && (!c.Live || !other.Live || c.Site == other.Site)
}

func agree(a, b string) bool { return a == b || a == "" || b == "" }

// leg is a transaction with what its flow knows of its times.
type leg struct {
	*dissect.Transaction
	times        []int64
	captureBegan int64
}

func (f *Flow) leg(i int) leg {
	l := leg{Transaction: f.Legs[i], captureBegan: f.Head().Start.UnixMicro() - f.captureAge}
	if i < len(f.times) {
		l.times = f.times[i]
	}
	return l
}

// isSameLeg reports whether two captures' transactions are one, of which either may lack the start or the end.
func isSameLeg(a, b leg) bool {
	switch {
	case a.Interface != b.Interface || !agree(a.IMSI, b.IMSI) || !agree(a.MSISDN, b.MSISDN):
		return false
	case isFirstTryOf(a.Transaction, b.Transaction) || isFirstTryOf(b.Transaction, a.Transaction):
		return true
	case a.Start.UnixMicro() == b.Start.UnixMicro():
		return agree(a.MMI, b.MMI) && beginAlike(a.Transaction, b.Transaction)
	}
	return isTailOf(a, b) || isTailOf(b, a) || isPieceOf(a, b) || isPieceOf(b, a)
}

// isPieceOf reports whether a capture has a part of a subscriber's transaction as one of its own, as after a loss.
func isPieceOf(piece, whole leg) bool {
	sameSubscriber := piece.IMSI != "" && piece.IMSI == whole.IMSI || piece.MSISDN != "" && piece.MSISDN == whole.MSISDN
	if !sameSubscriber || len(piece.times) == 0 || len(piece.times) >= len(whole.times) {
		return false
	}
	for _, at := range piece.times {
		if _, isShared := slices.BinarySearch(whole.times, at); !isShared {
			return false
		}
	}
	return len(piece.Operations) == 0 || whole.has(&piece.Operations[0])
}

func (l leg) has(wanted *dissect.Operation) bool {
	return slices.ContainsFunc(l.Operations, func(o dissect.Operation) bool { return isSameOperation(&o, wanted) })
}

// isFirstTryOf reports whether a capture ends before a request on Ut is sent again with credentials.
// The second try replaces the answer, and also the request if the first had no body.
func isFirstTryOf(first, whole *dissect.Transaction) bool {
	if first.Interface != "ut" || len(first.Operations) != 1 || len(first.Frames) >= len(whole.Frames) {
		return false
	}
	isChallenged := first.Operations[0].Error == "http-401"
	mayLackBody := first.Outcome == "open" && first.MMI == ""
	beginTogether := first.Start.UnixMicro() == whole.Start.UnixMicro() && first.From.Address == whole.From.Address
	return beginTogether && (isChallenged || mayLackBody)
}

// beginAlike looks beyond the time, because one frame may hold the messages of several transactions.
func beginAlike(a, b *dissect.Transaction) bool {
	if len(a.Operations) == 0 || len(b.Operations) == 0 {
		return a.From.Address == b.From.Address
	}
	x, y := &a.Operations[0], &b.Operations[0]
	bothTimed := x.AnswerFrame != 0 && y.AnswerFrame != 0
	return isSameOperation(x, y) && (x.InvokeFrame == 0) == (y.InvokeFrame == 0) &&
		agree(a.From.Address, b.From.Address) && (!bothTimed || x.Latency.Microseconds() == y.Latency.Microseconds())
}

// isTailOf reports whether a transaction is what a capture saw of another that had begun before it.
// As far as both go, they then have frames at the same times.
func isTailOf(tail, whole leg) bool {
	if len(tail.times) == 0 || len(whole.times) == 0 || whole.times[0] >= tail.captureBegan {
		return false
	}
	for i, at := range tail.times {
		_, isShared := slices.BinarySearch(whole.times, at)
		if !isShared && (i == 0 || at < whole.times[len(whole.times)-1]) {
			return false
		}
	}
	if len(tail.Operations) == 0 {
		return true
	}
	// One frame may hold the messages of several transactions. On SMPP, a tail takes the person's reply for a new request.
	first := &tail.Operations[0]
	sameSubscriber := tail.MSISDN != "" && tail.MSISDN == whole.MSISDN
	isInFirstFrame := first.InvokeFrame == tail.Frames[0] || first.AnswerFrame == tail.Frames[0]
	return sameSubscriber || !isInFirstFrame || whole.has(first)
}

func isSameOperation(a, b *dissect.Operation) bool {
	sameID := a.InvokeID == nil || b.InvokeID == nil || *a.InvokeID == *b.InvokeID
	return sameID && agree(a.Name, b.Name) && agree(a.Error, b.Error)
}

// isSameAs reports whether flows of two captures share a leg.
func (f *Flow) isSameAs(other *Flow) bool {
	if !f.Capture.mayShare(other.Capture) {
		return false
	}
	for i := range f.Legs {
		for j := range other.Legs {
			if isSameLeg(f.leg(i), other.leg(j)) {
				return true
			}
		}
	}
	return false
}

// isOnlyCopied reports whether a recording holds nothing of a flow but copies of frames.
func (f *Flow) isOnlyCopied() bool {
	hasOwnFrame := func(t *dissect.Transaction) bool { return slices.Max(t.Frames) > f.Carried }
	return f.Carried > 0 && !slices.ContainsFunc(f.Legs, hasOwnFrame)
}

// extent says how much a capture holds of a flow. With the same frames, one may have seen a timer run out, or know more.
func (f *Flow) extent() []int {
	var frames, ended, known int
	for _, t := range f.Legs {
		frames += len(t.Frames)
		if t.Outcome != "open" {
			ended++
		}
		known += len(t.Findings) + min(len(t.IMSI), 1) + min(len(t.MSISDN), 1)
	}
	return []int{frames, ended, slices.Index(stats.Outcomes[:], f.Head().Verdict), known}
}

// compareCopies is positive if a is the better one to list. Of equals that is an upload's, which does not expire, and then the older.
func compareCopies(a, b *Flow) int {
	lasting := func(f *Flow) int {
		if f.Capture.Live {
			return 0
		}
		return 1
	}
	return cmp.Or(slices.Compare(a.extent(), b.extent()), lasting(a)-lasting(b),
		b.Capture.Created.Compare(a.Capture.Created), cmp.Compare(b.Capture.number, a.Capture.number))
}

// elect stores flows that have no row, each as the one that is shown or as a copy of a rival.
func (b *batch) elect(flows ...*Flow) {
	for _, f := range flows {
		b.contest(f, listed)
		b.rivals.add(f)
	}
}

// contest stores a flow at a place, unless a rival holds more of it. It returns the rivals.
func (b *batch) contest(f *Flow, at place) (rivals []*Flow) {
	// A capture may hold in pieces what another holds as one flow. What lost to one piece does not come back for the next.
	rivals = slices.DeleteFunc(b.rivals.of(f), func(rival *Flow) bool { return b.rivals.lostTo[rival] == f.Capture.number })
	if len(rivals) == 0 {
		b.add(f, at)
		return nil
	}
	best := slices.MaxFunc(append(rivals, f), compareCopies)
	if best == f {
		b.add(f, at)
	} else {
		b.add(f, copied)
		b.rivals.beaten[best] = append(b.rivals.beaten[best], loser{f, at})
	}
	for _, rival := range rivals {
		switch {
		case rival == best && rival.place == copied:
			b.move(rival, listed)
		case rival != best && rival.place != copied && rival.isSameAs(best):
			b.displace(rival, best.Capture)
		}
	}
	return rivals
}

// displace makes a flow a copy of a capture's. That capture's other pieces of it then have no rival, and are shown.
func (b *batch) displace(f *Flow, by *Capture) {
	b.move(f, copied)
	b.rivals.lostTo[f] = by.number
	for _, piece := range b.rivals.beaten[f] {
		if piece.flow.Capture.number == by.number {
			b.move(piece.flow, piece.wanted)
		}
	}
}

// copiesOf returns the other captures' copies of those of a capture's flows that are shown.
func (b *batch) copiesOf(c *Capture, flows []*Flow) (copies []*Flow, err error) {
	shown := slices.DeleteFunc(slices.Clone(flows), func(f *Flow) bool { return f.place == copied })
	if err := b.loadRivals(c, shown, copied); err != nil {
		return nil, err
	}
	taken := map[*Flow]bool{}
	for _, f := range shown {
		for _, rival := range b.rivals.of(f) {
			if !taken[rival] {
				copies, taken[rival] = append(copies, rival), true
			}
		}
	}
	b.rivals = rivals{}
	return copies, nil
}
