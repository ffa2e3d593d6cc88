package pass

import (
	"encoding/binary"
	"encoding/hex"
	"net/netip"
	"slices"
	"strconv"

	"starhash/dissect/internal/coding"
)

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

func (i Interface) String() string { return [...]string{"um", "abis", "a", "gsup", "map"}[i] }

// Label gives the name as it is written in a sentence.
func (i Interface) Label() string { return [...]string{"Um", "Abis", "A", "GSUP", "MAP"}[i] }

// Radio tells the interfaces that carry layer 3.
func (i Interface) Radio() bool { return i <= A }

// Role is what a node is.
type Role uint8

// The roles.
const (
	SomeNode Role = iota
	MS
	BTS
	BSC
	MSC
	HLR
	SGSN
	GGSN
	GMLC
	EIR
	GsmSCF
)

func (r Role) String() string {
	return [...]string{"node", "MS", "BTS", "BSC", "MSC", "HLR", "SGSN", "GGSN", "GMLC", "EIR", "gsmSCF"}[r]
}

// Node is a role and an address, held without a pointer.
type Node struct {
	Role  Role
	form  uint8
	value [2]uint64
}

const (
	formIP = iota + 1
	formTitle
	formPointCode
	formARFCN
)

// IPNode is a node known by its IP address.
func IPNode(role Role, address netip.Addr) Node {
	if !address.IsValid() {
		return Node{Role: role}
	}
	octets := address.As16()
	return Node{role, formIP, [2]uint64{binary.BigEndian.Uint64(octets[:]), binary.BigEndian.Uint64(octets[8:])}}
}

// TitleNode is a node known by its global title.
func TitleNode(role Role, title coding.Digits) Node {
	return Node{role, formTitle, [2]uint64{uint64(title)}}
}

// PointCodeNode is a node known by its point code.
func PointCodeNode(role Role, code uint32) Node {
	return Node{role, formPointCode, [2]uint64{uint64(code)}}
}

// CellNode is a BTS known by its carrier.
func CellNode(arfcn uint16) Node { return Node{BTS, formARFCN, [2]uint64{uint64(arfcn)}} }

// AppendAddress appends the address as people write it.
func (n *Node) AppendAddress(b []byte) []byte {
	switch n.form {
	case formIP:
		var octets [16]byte
		binary.BigEndian.PutUint64(octets[:], n.value[0])
		binary.BigEndian.PutUint64(octets[8:], n.value[1])
		return netip.AddrFrom16(octets).Unmap().AppendTo(b)
	case formTitle:
		return coding.Digits(n.value[0]).Append(b)
	case formPointCode:
		return strconv.AppendUint(append(b, "PC "...), n.value[0], 10)
	case formARFCN:
		return strconv.AppendUint(append(b, "ARFCN "...), n.value[0], 10)
	}
	return b
}

// TMSI is a temporary identity with a bit above it, so that zero means none.
type TMSI uint64

// NewTMSI reads four octets.
func NewTMSI(octets []byte) TMSI { return 1<<32 | TMSI(binary.BigEndian.Uint32(octets)) }

// Append appends eight hex digits, or nothing for none.
func (t TMSI) Append(b []byte) []byte {
	if t == 0 {
		return b
	}
	return hex.AppendEncode(b, []byte{byte(t >> 24), byte(t >> 16), byte(t >> 8), byte(t)})
}

func (t TMSI) String() string { return string(t.Append(nil)) }

// Identity is what is known of a subscriber.
type Identity struct {
	IMSI, MSISDN coding.Digits
	TMSI         TMSI
}

// Proof is a list of the PDUs that some knowledge rests on. Lists share their tails.
type Proof struct {
	Ref
	Next, Also *Proof
}

// Walk visits each PDU of the list that is not in seen yet.
func (p *Proof) Walk(seen map[*Proof]bool, visit func(Ref)) {
	for todo := []*Proof{p}; len(todo) > 0; {
		p, todo = todo[len(todo)-1], todo[:len(todo)-1]
		if p == nil || seen[p] {
			continue
		}
		seen[p] = true
		if p.Frame != 0 {
			visit(p.Ref)
		}
		todo = append(todo, p.Next, p.Also)
	}
}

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

// ProofFrom puts the unit at hand, with its earlier parts, before a list.
func (cx *Context) ProofFrom(list *Proof) *Proof {
	if !cx.State.Proving || list != nil && list.Ref == cx.Here() {
		return list
	}
	for _, part := range cx.Parts {
		list = &Proof{Ref: part, Next: list}
	}
	return &Proof{Ref: cx.Here(), Next: list}
}

// Prove notes that the unit at hand is needed to understand the connection.
func (cx *Context) Prove(conn *Conn) { conn.Proof = cx.ProofFrom(conn.Proof) }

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

// Unfinished visits what a capture that goes on from here must begin with: the
// segments held, the set-up of connections in use, and the latest proof of
// each recent subscriber's TMSI.
func (s *State) Unfinished(seen map[*Proof]bool, visit func(Ref)) {
	const identityBudget = 20_000
	for a := range s.assemblies.list.All {
		for _, part := range a.room.parts {
			visit(part)
		}
	}
	split := s.created % max(len(s.recent), 1)
	proven := map[coding.Digits]bool{}
	for _, conn := range slices.Backward(slices.Concat(s.recent[split:], s.recent[:split])) {
		if conn.TMSI != 0 && conn.IMSI != 0 && !proven[conn.IMSI] && len(seen) < identityBudget {
			proven[conn.IMSI] = true
			s.imsis.Get(conn.TMSI).Proof.Walk(seen, visit)
		}
		if !conn.Released {
			conn.Proof.Walk(seen, visit)
		}
	}
}
