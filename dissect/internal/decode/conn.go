package decode

import (
	"slices"

	"starhash/dissect/internal/digest"
	"starhash/dissect/internal/model"
)

// recentConns bounds the connections that Unfinished looks at.
const recentConns = 8192

// Connect begins a connection that carries layer 3. ends holds the MS's side first.
// Its paths are its own, unless the caller sets those of the link.
func (cx *Context) Connect(conn *model.Conn, over *model.Interface, ends [2]model.Node) *model.Conn {
	s := cx.State
	conn.Interface, conn.Ends, conn.Start = over, ends, cx.Time
	conn.Paths = [2]uint64{digest.Mix(4, uint64(s.created)), digest.Mix(5, uint64(s.created))}
	if s.Indexing {
		if len(s.recent) < recentConns {
			s.recent = append(s.recent, conn)
		} else {
			s.recent[s.created%recentConns] = conn
		}
	}
	s.created++
	return conn
}

// See notes that the capture holds a side's direction.
func (cx *Context) See(conn *model.Conn, side model.Side) {
	if side == model.UnknownSide {
		return
	}
	if conn.Correlation != nil {
		cx.Traffic(conn.Paths[side])
	}
	if !conn.Seen[side] {
		conn.Seen[side] = true
		cx.NeededBy(conn)
	}
}

// Traffic notes that the unit at hand travels on one of model.ConnInfo.Paths.
func (cx *Context) Traffic(path uint64) {
	if cx.State.Listener != nil {
		cx.State.Listener.Traffic(path)
	}
}

// Release ends a connection. Unless it is lost, its transactions may go on where the capture does not follow.
func (cx *Context) Release(conn *model.Conn, lost bool) {
	if conn == nil || conn.Released {
		return
	}
	conn.Released = true
	if cx.State.Listener != nil {
		cx.State.Listener.Released(conn, lost)
	}
}

// Busy is Listener.Busy. Without a listener, no connection is busy.
func (cx *Context) Busy(conn *model.Conn) bool {
	return cx.State.Listener != nil && cx.State.Listener.Busy(conn)
}

// NeededBy notes that an export of the connection's transactions must hold the unit at hand.
func (cx *Context) NeededBy(conn *model.Conn) { conn.Dependencies = cx.withThisUnit(conn.Dependencies) }

func (cx *Context) withThisUnit(list *model.Dependencies) *model.Dependencies {
	if !cx.State.Indexing {
		return list
	}
	return list.Prepend(cx.Here(), cx.Parts)
}

// Unfinished visits what a capture that goes on from here must begin with: the segments
// that are held, the set-up of connections in use, and where recent subscribers got their TMSI.
func (s *State) Unfinished(seen map[*model.Dependencies]bool, visit func(model.Ref)) {
	const identityBudget = 20_000
	s.pool.Held(visit)
	oldest := s.created % max(len(s.recent), 1)
	done := map[model.Digits]bool{}
	for _, conn := range slices.Backward(slices.Concat(s.recent[oldest:], s.recent[:oldest])) {
		if conn.TMSI != 0 && conn.IMSI != 0 && !done[conn.IMSI] && len(seen) < identityBudget {
			done[conn.IMSI] = true
			s.imsis.Get(conn.TMSI).Dependencies.Walk(seen, visit)
		}
		if !conn.Released {
			conn.Dependencies.Walk(seen, visit)
		}
	}
}
