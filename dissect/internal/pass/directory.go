package pass

import (
	"math"

	"starhash/dissect/internal/coding"
)

// directoryLimit bounds the subscribers whose identities are remembered.
const directoryLimit = 500_000

type entry struct {
	digits coding.Digits
	proof  *Proof
}

// Directory links a subscriber's identities across connections and interfaces.
type Directory struct {
	imsis   Table[TMSI, entry]
	msisdns Table[coding.Digits, entry]
}

func newDirectory() Directory {
	return Directory{
		imsis:   Table[TMSI, entry]{Limit: directoryLimit, Life: math.MaxInt64},
		msisdns: Table[coding.Digits, entry]{Limit: directoryLimit, Life: math.MaxInt64},
	}
}

// IMSIOf gives the IMSI that a TMSI was last known to stand for.
func (d *Directory) IMSIOf(tmsi TMSI) (coding.Digits, *Proof) {
	known := d.imsis.Get(tmsi)
	return known.digits, known.proof
}

// MSISDNOf gives a subscriber's number.
func (d *Directory) MSISDNOf(imsi coding.Digits) (coding.Digits, *Proof) {
	known := d.msisdns.Get(imsi)
	return known.digits, known.proof
}

// LearnMSISDN notes a number that the unit at hand gives.
func (cx *Context) LearnMSISDN(imsi, msisdn coding.Digits, also *Proof) {
	if imsi != 0 && msisdn != 0 && cx.State.msisdns.Get(imsi).digits != msisdn {
		cx.State.msisdns.Put(cx, imsi, entry{msisdn, cx.prove(also)})
	}
}

// LearnTMSI notes whom a TMSI stands for from the unit at hand on; a zero IMSI forgets it.
func (cx *Context) LearnTMSI(tmsi TMSI, imsi coding.Digits, also *Proof) {
	switch {
	case tmsi == 0:
	case imsi == 0:
		cx.State.imsis.Delete(tmsi)
	case cx.State.imsis.Get(tmsi).digits != imsi:
		cx.State.imsis.Put(cx, tmsi, entry{imsi, cx.prove(also)})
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
func (d *Directory) Resolve(conn *Conn) {
	if conn.IMSI != 0 || conn.TMSI == 0 {
		return
	}
	var proof *Proof
	if conn.IMSI, proof = d.IMSIOf(conn.TMSI); proof != nil {
		conn.Proof = &Proof{Next: conn.Proof, Also: proof}
	}
}
