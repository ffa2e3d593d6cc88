package ss7

import (
	"slices"

	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/model"
)

// mostSharers bounds the dialogues that are told apart under one transaction ID.
const mostSharers = 64

// sharers holds the parties that have the same transaction ID, oldest first. A busy node
// uses an ID again within a second, while the dialogues that have ended are still kept.
type sharers struct{ parties []sharer }

type sharer struct {
	*party
	// expected lets a search pass over an ended dialogue without fetching it: only a copy of its last messages can still come.
	expected decode.DigestSet
}

// partiesWith gives those that have a transaction ID, oldest first.
func (d *Decoder) partiesWith(id uint64) []sharer {
	if s := d.dialogues.Get(id); s != nil {
		return s.parties
	}
	return nil
}

func (d *Decoder) addParty(cx *decode.Context, p *party, id uint64) {
	s := d.dialogues.Get(id)
	if s == nil {
		s = d.freeSharers.Get()
		d.dialogues.Put(cx, id, s)
	}
	if len(s.parties) == mostSharers {
		s.parties = slices.Delete(s.parties, 0, 1)
		cx.Lose(model.LostState)
	}
	p.id, p.sharers, s.parties = id, s, append(s.parties, sharer{p, decode.AllDigests})
}

// place gives the party's among its sharers, or -1 if it has none.
func (p *party) place() int {
	if p.sharers == nil {
		return -1
	}
	return slices.IndexFunc(p.sharers.parties, func(s sharer) bool { return s.party == p })
}

func (p *party) expectOnly(digests decode.DigestSet) {
	if at := p.place(); at >= 0 {
		p.sharers.parties[at].expected = digests
	}
}

func (d *Decoder) removeParty(p *party) {
	at, s := p.place(), p.sharers
	if at < 0 {
		return
	}
	// The table may have forgotten them, and hold others under the ID by now.
	if s.parties = slices.Delete(s.parties, at, at+1); len(s.parties) == 0 && d.dialogues.Get(p.id) == s {
		d.dialogues.Delete(p.id)
		d.freeSharers.Put(s)
	}
}
