package decode

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"starhash/dissect/internal/container"
	"starhash/dissect/internal/memory"
	"starhash/dissect/internal/model"
	"starhash/dissect/internal/record"
)

// Remember lets a protocol's tables outlive a recording. topics is called only if there is a need.
func (r *Registry) Remember(topics func() []memory.Topic) {
	r.remembered = append(r.remembered, topics)
}

// TMSITopic names the facts that tell whom a TMSI stands for.
const TMSITopic = "tmsi"

// Topics lists the tables of a first pass's decoders that outlive a recording.
func (cx *Context) Topics() []memory.Topic {
	topics := []memory.Topic{memory.Of(TMSITopic, &cx.State.imsis, CodeDirectoryEntry)}
	for _, ofProtocol := range cx.Protocols.remembered {
		topics = append(topics, ofProtocol()...)
	}
	return topics
}

// CodeDirectoryEntry is a memory.Coding. The PDUs that an entry was learnt from stay behind in their recording.
func CodeDirectoryEntry(c *record.Coder, entry *model.DirectoryEntry) {
	before := entry.Digits
	record.Uint(c, &entry.Digits)
	if entry.Digits != before {
		entry.Dependencies = nil
	}
}

// CodeIdentity writes or reads an identity.
func CodeIdentity(c *record.Coder, identity *model.Identity) {
	record.Uint(c, &identity.IMSI)
	record.Uint(c, &identity.MSISDN)
	record.Uint(c, &identity.TMSI)
}

// CodeProtocol gives a memory.Coding for the protocols of a carrier.
func (r *Registry) CodeProtocol(carrier Carrier) memory.Coding[*Protocol] {
	return func(c *record.Coder, protocol **Protocol) {
		var name string
		if !c.Reading {
			name = (*protocol).Name
		}
		record.String(c, &name)
		if c.Reading {
			*protocol = r.Named(carrier, name)
		}
	}
}

// CodeTime writes or reads a time of State's clocks. What it reads is far from overflowing.
func CodeTime(c *record.Coder, t *int64) {
	const latest = 1 << 61
	record.Int(c, t)
	if c.Reading {
		*t = min(max(*t, -1), latest)
	}
}

// Standing is where the clocks and counters of a first pass stand. They go on in the next recording, so the times in facts stay true.
type Standing struct {
	// Now is that of State.Common.
	Now int64
	// Clocks is in the order of the probes.
	Clocks     []Clock
	streamGaps uint32
	created    uint64
}

// mostCarriedClocks bounds those of a Standing. The ones that have been silent longest are left out.
const mostCarriedClocks = 4096

// Standing says where the pass stands.
func (s *State) Standing() Standing {
	const longestSilence = int64(24 * time.Hour)
	standing := Standing{Now: s.Common.Now, streamGaps: s.StreamGaps, created: s.created}
	newestFirst := func(a, b *Clock) int { return cmp.Or(cmp.Compare(b.Common, a.Common), cmp.Compare(a.Probe, b.Probe)) }
	for _, c := range slices.SortedFunc(maps.Values(s.clocks), newestFirst) {
		if len(standing.Clocks) < mostCarriedClocks && s.Common.Now-c.Common <= longestSilence {
			standing.Clocks = append(standing.Clocks, *c)
		}
	}
	slices.SortFunc(standing.Clocks, func(a, b Clock) int { return cmp.Compare(a.Probe, b.Probe) })
	return standing
}

// Code writes or reads the standing.
func (s *Standing) Code(c *record.Coder) {
	record.Nested(c, func(c *record.Coder) {
		CodeTime(c, &s.Now)
		record.Uint(c, &s.streamGaps)
		record.Uint(c, &s.created)
		record.ListUpTo(c, &s.Clocks, mostCarriedClocks, func(c *record.Coder, clock *Clock) {
			record.Uint(c, &clock.Probe)
			record.Int(c, &clock.Latest)
			CodeTime(c, &clock.Own)
			CodeTime(c, &clock.Common)
		})
	})
}

// Held visits the segments that wait for others.
func (s *State) Held(visit func(model.Ref)) { s.pool.Held(visit) }

// recentConn is a connection with the time of State.Common at which it began.
type recentConn struct {
	*model.Conn
	began int64
}

// noteRecent keeps a new connection for InUse.
func (s *State) noteRecent(conn *model.Conn) {
	const most = 16384
	if s.recent.Len() == most {
		s.recent.Pop()
	}
	s.recent.Push(recentConn{conn, s.Common.Now})
}

// InUse visits the connections of the radio side on which a transaction may yet begin, the newest first.
func (s *State) InUse(yield func(*model.Conn) bool) {
	// The release of an older one has most likely been missed.
	const longestIdle = int64(15 * time.Minute)
	for _, conn := range slices.Backward(s.recent.Items()) {
		if conn.Released || conn.Interface != nil && !conn.Interface.RadioSide {
			continue
		}
		if s.Common.Now-conn.began > longestIdle || !yield(conn.Conn) {
			return
		}
	}
}

// Topic lets the history outlive a recording. The key is a slot with its digest, so only a true repeat asks for a fact.
func (h *History) Topic(name string, window time.Duration) memory.Topic {
	t := memory.Topic{Name: name, Limit: historyPages * slotsInPage, Life: int64(window), Recall: &h.recall}
	t.Each = func(visit func(uint64, []byte)) {
		var c record.Coder
		for number, page := range h.pages {
			for i := 0; page != nil && i < slotsInPage; i++ {
				if slot := &page[i]; slot.frame != 0 {
					c.Data = c.Data[:0]
					record.Uint(&c, &slot.second)
					visit(historyKey(uint64(number*slotsInPage+i), slot.digest), c.Data)
				}
			}
		}
	}
	t.Set = func(_ container.Timed, key uint64, value string) {
		slot := h.slot(key >> 32)
		if value == "" {
			*slot = sighting{}
			return
		}
		if slot.frame == 0 || slot.digest != uint32(key) {
			*slot = sighting{digest: uint32(key), frame: earlierRecording}
		}
		record.Uint(record.ReaderOf(value), &slot.second)
	}
	return t
}

// Code writes or reads what the detector remembers.
func (d *RelayDetector) Code(c *record.Coder) {
	for i := range remembered {
		record.Uint(c, &d.digests[i])
		record.Uint(c, &d.firstHop[i])
		record.Uint(c, &d.lastHop[i])
		CodeTime(c, &d.seenAt[i])
	}
	record.UpTo(c, &d.oldest, remembered)
	record.UpTo(c, &d.unanswered, remembered)
	record.UpTo(c, &d.side, model.UnknownSide)
}
