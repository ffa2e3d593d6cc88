package ss7

import (
	"time"

	"starhash/dissect/internal/container"
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/memory"
	"starhash/dissect/internal/record"
)

func (d *Decoder) topics() []memory.Topic {
	peers := memory.Of("sccp pairing", &d.earlierPeers, record.Uint).AlsoEarly()
	peers.Life, peers.Each = 0, memory.Of("", &d.connections, codePairing).Each
	return []memory.Topic{
		peers,
		memory.Of("sccp reference", &d.connections, codeTerminal).OnlyCorrecting(),
		memory.Of("sccp halves", &d.halves, d.codeHalves),
		d.units.Topic("mtp2 unit", longestUnitRetry),
		memory.OfSet("tcap owner", &d.owners),
		d.reached.topic("tcap reached"),
		d.stps.topic("stp"),
		d.translations.topic("title translation"),
	}
}

// codePairing writes the other end of a connection whose halves may have been paired by a guess.
func codePairing(c *record.Coder, held **terminal) {
	if t := *held; t.Incomplete && t.peer().known {
		record.Uint(c, &t.peer().reference)
	}
}

func codeTerminal(c *record.Coder, held **terminal) {
	t := *held
	if t == nil {
		return
	}
	closed := t.closed
	record.Bool(c, &closed)
	if closed && !t.closed {
		*held = nil // nothing would forget it later
	}
	decode.CodeTime(c, &t.completedAt)
	decode.CodeTime(c, &t.heardAt)
	record.Bool(c, &t.last.call)
	record.Bool(c, &t.last.fromOriginator)
	record.Uint(c, &t.last.ti)
	record.Bool(c, &t.answerable)
	record.Bool(c, &t.guessed)
}

func (d *Decoder) codeHalves(c *record.Coder, h *recentHalves) {
	for _, held := range [...]**terminal{&h.latest, &h.rival} {
		var ref reference
		if t := *held; t != nil && !t.closed {
			ref = t.reference
		}
		record.Uint(c, &ref)
		if c.Reading {
			*held = d.connections.Get(ref)
		}
	}
}

func (s *hashSet) topic(name string) memory.Topic {
	const life = int64(30 * 24 * time.Hour)
	t := memory.Topic{Name: name, Limit: len(s.slots), Life: life, Early: true, Recall: &s.recall}
	t.Each = func(visit func(uint64, []byte)) {
		for _, hash := range &s.slots {
			if hash != 0 {
				visit(hash, []byte{1})
			}
		}
	}
	t.Set = func(_ container.Timed, hash uint64, value string) {
		if value != "" {
			s.add(hash)
		} else if *s.slot(hash) == hash {
			*s.slot(hash) = 0
		}
	}
	return t
}
