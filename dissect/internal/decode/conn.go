package decode

import (
	"starhash/dissect/internal/digest"
	"starhash/dissect/internal/model"
)

// Connect begins a connection that carries layer 3. ends holds the MS's side first.
// Its paths are its own, unless the caller sets those of the link.
func (cx *Context) Connect(conn *model.Conn, over *model.Interface, ends [2]model.Node) *model.Conn {
	s := cx.State
	conn.Interface, conn.Ends, conn.Start = over, ends, cx.Time
	conn.Paths = [2]uint64{digest.Pair(s.created, 4), digest.Pair(s.created, 5)}
	if s.Indexing {
		s.noteRecent(conn)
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
func (cx *Context) NeededBy(conn *model.Conn) { conn.Dependencies = cx.WithThisUnit(conn.Dependencies) }

// WithThisUnit puts the unit at hand before a list, if dependencies are kept.
func (cx *Context) WithThisUnit(list *model.Dependencies) *model.Dependencies {
	if !cx.State.Indexing {
		return list
	}
	return list.Prepend(cx.Here(), cx.Parts)
}
