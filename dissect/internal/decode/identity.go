package decode

import "starhash/dissect/internal/model"

// IMSIOf gives the IMSI that a TMSI was last known to stand for.
func (s *State) IMSIOf(tmsi model.TMSI) model.Digits { return s.imsis.Get(tmsi).Digits }

// LearnMSISDN notes a number that the unit at hand gives.
func (cx *Context) LearnMSISDN(imsi, msisdn model.Digits) {
	if imsi != 0 && msisdn != 0 && cx.State.Listener != nil {
		cx.State.Listener.Numbered(imsi, msisdn)
	}
}

// LearnTMSI notes whom a TMSI stands for from the unit at hand on; a zero IMSI forgets it.
func (cx *Context) LearnTMSI(tmsi model.TMSI, imsi model.Digits, also *model.Dependencies) {
	switch {
	case tmsi == 0:
	case imsi == 0:
		cx.State.imsis.Delete(tmsi)
	case cx.State.IMSIOf(tmsi) != imsi:
		cx.State.imsis.Put(cx, tmsi, model.DirectoryEntry{Digits: imsi, Dependencies: cx.WithThisUnit(also)})
	}
}

// Identify notes an identity that the unit at hand gives for a connection's subscriber.
func (cx *Context) Identify(conn *model.Conn, given model.Identity) {
	if given.IMSI == 0 && given.TMSI == 0 {
		return
	}
	cx.NeededBy(conn)
	if given.TMSI != 0 {
		conn.TMSI = given.TMSI
	}
	if given.IMSI != 0 {
		conn.IMSI = given.IMSI
	}
	if conn.IMSI != 0 {
		cx.LearnTMSI(conn.TMSI, conn.IMSI, conn.Dependencies)
	} else {
		cx.State.Resolve(conn)
	}
}

// Resolve looks up the IMSI of a connection that named only a TMSI.
func (s *State) Resolve(conn *model.Conn) {
	if conn.IMSI != 0 || conn.TMSI == 0 {
		return
	}
	known := s.imsis.Get(conn.TMSI)
	if conn.IMSI = known.Digits; known.Dependencies != nil {
		conn.Dependencies = &model.Dependencies{Next: conn.Dependencies, Also: known.Dependencies}
	}
}
