package derive

import (
	"sort"
	"sync"

	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/digest"
	"starhash/dissect/internal/filter"
)

var (
	tcpStream = unsigned("tcp.stream", "TCP connection, counted from 0").Derive()
	tcpSeq    = unsigned("tcp.seq", "Relative sequence number").Derive()
	tcpAck    = unsigned("tcp.ack", "Relative acknowledgement number").Derive()
	udpStream = unsigned("udp.stream", "UDP conversation, counted from 0").Derive()
	sctpTSN   = unsigned("sctp.data_tsn", "Relative transmission sequence number").Derive()

	// StreamFields are those that Streams gives.
	StreamFields = []*field.Def{tcpStream, tcpSeq, tcpAck, udpStream, sctpTSN}
)

// StreamNeeds lists the fields that Streams reads.
var StreamNeeds = sync.OnceValue(func() (defs []*field.Def) {
	for _, name := range []string{
		"ip.addr", "ipv6.addr", "tcp.port", "udp.port", "sctp.port", "tcp.seq_raw", "tcp.ack_raw", "tcp.flags", "sctp.verification_tag", "sctp.data_tsn_raw",
	} {
		for _, use := range filter.Lookup(name) {
			defs = append(defs, use.Def)
		}
	}
	return defs
})

// mostStreams bounds each kind. Frames of later ones have no values.
const mostStreams = 1_000_000

const flagSYN, flagACK = 0x02, 0x10

// Streams numbers connections and their bytes as Wireshark does: from the first frame on. The zero value is ready.
type Streams struct {
	// connections holds those of each pair of sockets, in order.
	connections   map[uint64][]connection
	tcpCount      int
	conversations map[uint64]int
	firstTSNs     map[uint64]uint32
}

type connection struct {
	firstFrame uint32
	number     int
	// base holds the sequence number that counts as 0 in each direction, once that is known.
	base  [2]uint32
	known [2]bool
}

// header is a TCP segment, a UDP datagram or an SCTP chunk, as far as its items have been read.
type header struct {
	hosts, ports       [2]uint64
	sequence, ack, tag uint32
	// last is the item that completes it.
	last *field.Item
}

// sockets hashes the two ends in either order, and gives the direction.
func (h *header) sockets() (key uint64, direction int) {
	from, to := digest.Mix(h.hosts[0], h.ports[0]), digest.Mix(h.hosts[1], h.ports[1])
	if from > to {
		from, to, direction = to, from, 1
	}
	return digest.Pair(from, to), direction
}

// association hashes a direction of SCTP. Addresses are left out, since a peer may have several.
func (h *header) association() uint64 { return h.ports[0]<<48 | h.ports[1]<<32 | uint64(h.tag) }

func eachHeader(items []field.Item, tcp, udp, sctp func(*header)) {
	var h header
	for i := range items {
		switch h.last = &items[i]; h.last.Def.Name {
		case "ip.src", "ipv6.src":
			h.hosts[0] = uint64(digest.Bytes(1, h.last.Raw))<<32 | uint64(digest.Bytes(2, h.last.Raw))
		case "ip.dst", "ipv6.dst":
			h.hosts[1] = uint64(digest.Bytes(1, h.last.Raw))<<32 | uint64(digest.Bytes(2, h.last.Raw))
		case "tcp.srcport", "udp.srcport", "sctp.srcport":
			h.ports[0] = uint64(h.last.Number)
		case "tcp.dstport", "sctp.dstport":
			h.ports[1] = uint64(h.last.Number)
		case "udp.dstport":
			h.ports[1] = uint64(h.last.Number)
			udp(&h)
		case "tcp.seq_raw":
			h.sequence = uint32(h.last.Number)
		case "tcp.ack_raw":
			h.ack = uint32(h.last.Number)
		case "tcp.flags":
			tcp(&h)
		case "sctp.verification_tag":
			h.tag = uint32(h.last.Number)
		case "sctp.data_tsn_raw":
			h.sequence = uint32(h.last.Number)
			sctp(&h)
		}
	}
}

// Learn must see every frame once, in order.
func (s *Streams) Learn(frame uint32, items []field.Item) {
	if s.connections == nil {
		s.connections, s.conversations, s.firstTSNs = map[uint64][]connection{}, map[uint64]int{}, map[uint64]uint32{}
	}
	eachHeader(items, func(h *header) { s.learnSegment(frame, h) }, func(h *header) {
		key, _ := h.sockets()
		if _, known := s.conversations[key]; !known && len(s.conversations) < mostStreams {
			s.conversations[key] = len(s.conversations)
		}
	}, func(h *header) {
		if _, known := s.firstTSNs[h.association()]; !known && len(s.firstTSNs) < mostStreams {
			s.firstTSNs[h.association()] = h.sequence
		}
	})
}

func (s *Streams) learnSegment(frame uint32, h *header) {
	key, direction := h.sockets()
	list, flags := s.connections[key], h.last.Number
	reopens := len(list) > 0 && flags&(flagSYN|flagACK) == flagSYN && list[len(list)-1].base[direction] != h.sequence
	if len(list) == 0 || reopens {
		if s.tcpCount == mostStreams {
			return
		}
		list = append(list, connection{firstFrame: frame, number: s.tcpCount})
		s.connections[key] = list
		s.tcpCount++
	}
	c := &list[len(list)-1]
	if !c.known[direction] {
		if c.known[direction], c.base[direction] = true, h.sequence; flags&flagSYN == 0 {
			c.base[direction]-- // as if the SYN had come just before
		}
	}
	if back := 1 - direction; !c.known[back] && flags&flagACK != 0 {
		c.known[back], c.base[back] = true, h.ack-1
	}
}

// Describe gives the items of StreamFields for a frame that has been learnt.
func (s *Streams) Describe(frame uint32, items []field.Item, emit func(field.Item)) {
	give := func(def *field.Def, h *header, n int64) { emit(field.Item{Def: def, Unit: h.last.Unit, Number: n}) }
	eachHeader(items, func(h *header) {
		key, direction := h.sockets()
		list := s.connections[key]
		at := sort.Search(len(list), func(i int) bool { return list[i].firstFrame > frame }) - 1
		if at < 0 {
			return
		}
		ack := uint32(0)
		if h.last.Number&flagACK != 0 {
			ack = h.ack - list[at].base[1-direction]
		}
		give(tcpStream, h, int64(list[at].number))
		give(tcpSeq, h, int64(h.sequence-list[at].base[direction]))
		give(tcpAck, h, int64(ack))
	}, func(h *header) {
		key, _ := h.sockets()
		if number, known := s.conversations[key]; known {
			give(udpStream, h, int64(number))
		}
	}, func(h *header) {
		if first, known := s.firstTSNs[h.association()]; known {
			give(sctpTSN, h, int64(h.sequence-first))
		}
	})
}
