package pass

import (
	"encoding/binary"
	"encoding/hex"
	"math"

	"starhash/dissect/internal/coding"
)

// Entry is a subscriber's IMSI or number, with the PDUs that it is known from.
type Entry struct {
	Digits coding.Digits
	Proof  *Proof
}

// NewDirectory makes a table of subscribers, which forgets only when it is full.
func NewDirectory[K comparable]() Table[K, Entry] {
	return Table[K, Entry]{Limit: 500_000, Life: math.MaxInt64}
}

// IMSIOf gives the IMSI that a TMSI was last known to stand for.
func (s *State) IMSIOf(tmsi TMSI) coding.Digits { return s.imsis.Get(tmsi).Digits }

// LearnMSISDN notes a number that the unit at hand gives.
func (cx *Context) LearnMSISDN(imsi, msisdn coding.Digits) {
	if imsi != 0 && msisdn != 0 && cx.State.Listener != nil {
		cx.State.Listener.Numbered(imsi, msisdn)
	}
}

// LearnTMSI notes whom a TMSI stands for from the unit at hand on; a zero IMSI forgets it.
func (cx *Context) LearnTMSI(tmsi TMSI, imsi coding.Digits, also *Proof) {
	switch {
	case tmsi == 0:
	case imsi == 0:
		cx.State.imsis.Delete(tmsi)
	case cx.State.IMSIOf(tmsi) != imsi:
		cx.State.imsis.Put(cx, tmsi, Entry{imsi, cx.ProofFrom(also)})
	}
}

// Identify notes an identity that the unit at hand gives for a connection's subscriber.
func (cx *Context) Identify(conn *Conn, given Identity) {
	if given.IMSI == 0 && given.TMSI == 0 {
		return
	}
	cx.Prove(conn)
	if given.TMSI != 0 {
		conn.TMSI = given.TMSI
	}
	if given.IMSI != 0 {
		conn.IMSI = given.IMSI
	}
	if conn.IMSI != 0 {
		cx.LearnTMSI(conn.TMSI, conn.IMSI, conn.Proof)
	} else {
		cx.State.Resolve(conn)
	}
}

// Resolve looks up the IMSI of a connection that named only a TMSI.
func (s *State) Resolve(conn *Conn) {
	if conn.IMSI != 0 || conn.TMSI == 0 {
		return
	}
	known := s.imsis.Get(conn.TMSI)
	if conn.IMSI = known.Digits; known.Proof != nil {
		conn.Proof = &Proof{Next: conn.Proof, Also: known.Proof}
	}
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
