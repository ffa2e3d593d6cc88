package pass

// Interface is where in the network a connection runs.
type Interface uint8

// The interfaces, from the MS inwards.
const (
	Um Interface = iota
	Abis
	A
	GSUP
	MAP
)

// Interfaces names them.
var Interfaces = [...]string{"um", "abis", "a", "gsup", "map"}

func (i Interface) String() string { return Interfaces[i] }

// Label gives the name as it is written in a sentence.
func (i Interface) Label() string { return [...]string{"Um", "Abis", "A", "GSUP", "MAP"}[i] }

// Radio tells the interfaces that carry layer 3.
func (i Interface) Radio() bool { return i <= A }

// Facts is what is known of a connection.
type Facts struct {
	Interface Interface
	// Seen tells for each side that the capture holds its direction.
	Seen [2]bool
	// Request numbers the MS's latest service request, where no transport tells the sides apart.
	Request uint16
	// Gaps counts the times that messages went missing.
	Gaps uint32
	Ends [2]Node
	Identity
	// Proof holds the PDUs that set the connection up and named its subscriber.
	Proof *Proof
}

// Conn is a radio connection, an SCCP connection, a TCAP dialogue or a GSUP session.
type Conn struct {
	Facts
	Released bool
	// Link belongs to the Listener.
	Link any
}

// recentConns bounds the connections that Unfinished looks at.
const recentConns = 8192

// Connect begins a connection that carries layer 3. ends holds the MS's side first.
func (cx *Context) Connect(conn *Conn, over Interface, ends [2]Node) *Conn {
	conn.Interface, conn.Ends = over, ends
	if s := cx.State; s.Proving {
		if len(s.recent) < recentConns {
			s.recent = append(s.recent, conn)
		} else {
			s.recent[s.created%recentConns] = conn
		}
		s.created++
	}
	return conn
}

// See notes that the capture holds a side's direction.
func (cx *Context) See(conn *Conn, side Side) {
	if side != UnknownSide && !conn.Seen[side] {
		conn.Seen[side] = true
		cx.Prove(conn)
	}
}

// Release ends a connection. Unless lost, its transactions may go on where the capture does not follow.
func (cx *Context) Release(conn *Conn, lost bool) {
	if conn == nil || conn.Released {
		return
	}
	conn.Released = true
	if cx.State.Listener != nil {
		cx.State.Listener.Released(conn, lost)
	}
}

// Busy is Listener.Busy; without a listener no connection is.
func (cx *Context) Busy(conn *Conn) bool {
	return cx.State.Listener != nil && cx.State.Listener.Busy(conn)
}
