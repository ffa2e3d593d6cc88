package dissect

import (
	"slices"

	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/memory"
	"starhash/dissect/internal/record"
	"starhash/internal/capture/capfile"
)

// What a recording carries is a row of parts, each with its version and kind. A change that older
// releases would misread needs a new version, and the old one must still be read.
const carriedVersion = 1

type partKind uint8

const (
	// factsPart holds facts that the next packets need.
	factsPart partKind = iota + 1
	// startPart describes the copies that a recording begins with, and correctionsPart holds the facts for when they end.
	startPart
	correctionsPart
	// knowledgePart is all that is known. Only a handover has it.
	knowledgePart
)

type part struct {
	version uint32
	kind    partKind
	body    string
}

func (p *part) code(c *record.Coder) {
	record.Uint(c, &p.version)
	record.Uint(c, &p.kind)
	record.String(c, &p.body)
}

// appendPart appends nothing for an empty body.
func appendPart(b []byte, kind partKind, body []byte) []byte {
	c := record.Coder{Data: b}
	if len(body) > 0 {
		(&part{carriedVersion, kind, string(body)}).code(&c)
	}
	return c.Data
}

// start is the body of a startPart.
type start struct {
	// end is where the earlier recording ended, and copies counts the frames that were copied from it.
	end      decode.Standing
	copies   uint32
	segments []decode.Segment
	manifest string
	// originals holds the Position that each transaction of the manifest had there.
	originals []uint32
}

// mostCopies is more frames than the most open transactions have.
const mostCopies = 1 << 22

func (s *start) code(c *record.Coder) {
	s.end.Code(c)
	record.Uint(c, &s.copies)
	record.ListUpTo(c, &s.segments, int(min(s.copies, mostCopies)), func(c *record.Coder, segment *decode.Segment) { segment.Code(c) })
	record.String(c, &s.manifest)
	record.ListUpTo(c, &s.originals, len(s.manifest), record.Uint)
}

func readStart(body string) (s start) {
	s.code(record.ReaderOf(body))
	return s
}

// inheritance is what a first pass keeps of the parts that it has read.
type inheritance struct {
	start
	corrections string
	learner     *memory.Learner
	// carriedBytes is the size of the latest parts.
	carriedBytes int
	// afterCopies, if set, is called when the copies have ended.
	afterCopies func()
}

const newerWarning = "a newer starhash made this recording, so it is read without what was known before it"

// inherit runs before a packet is decoded that carries something or may be a copy.
func (p *firstPass) inherit() {
	if p.packet.Carried != nil {
		p.readParts()
	}
	if p.State.Copying() && (p.copies == 0 || !p.packet.Excerpt) {
		p.endCopies()
	}
}

func (p *firstPass) readParts() {
	startsHere := false
	p.carriedBytes = p.packet.Carried.Len()
	for c := record.ReaderOf(p.packet.Carried.String()); len(c.Data) > 0; {
		var next part
		next.code(c)
		switch {
		case next.version > carriedVersion:
			if !slices.Contains(p.warnings, newerWarning) {
				p.warnings = append(p.warnings, newerWarning)
			}
		case next.kind == factsPart:
			p.learn(next.body)
		case next.kind == correctionsPart && p.frames == 1:
			p.corrections = next.body
		case next.kind == startPart && p.frames == 1:
			p.start, startsHere = readStart(next.body), true
		}
	}
	if !startsHere {
		return
	}
	p.State.BeginCopies(p.end, p.segments)
	if p.correlator != nil {
		p.feed.BeginCopies(p.end, p.manifest)
	}
	p.manifest, p.segments = "", nil
}

func (p *firstPass) learn(facts string) {
	p.decodersLearner().Learn(&p.Context, facts)
	if p.correlator != nil {
		p.feed.Learn(facts)
	}
}

func (p *firstPass) decodersLearner() *memory.Learner {
	if p.learner == nil {
		p.learner = &memory.Learner{Topics: p.Topics()}
	}
	return p.learner
}

// endCopies leaves the pass as the earlier recording's was at its end.
func (p *firstPass) endCopies() {
	p.State.EndCopies(p.end)
	if p.correlator != nil {
		p.feed.EndCopies()
	}
	if p.correlator != nil && p.copies > 0 {
		p.feed.CatchUp()
	}
	p.learn(p.corrections)
	p.corrections = ""
	if p.afterCopies != nil {
		p.afterCopies()
	}
}

// ownIdentities gives, by frame, the blocks that an export of some transactions needs before it. In a recording,
// the packets that named their subscribers may lie in an earlier one. Nobody else's facts are among them.
func (c *Capture) ownIdentities(positions []int) map[uint32][]byte {
	c.lock.RLock()
	defer c.lock.RUnlock()
	if !c.Inherits {
		return nil
	}
	blocks := map[uint32][]byte{}
	for _, position := range positions {
		if t := c.at(position); t != nil {
			blocks[t.Frame] = capfile.AppendCarried(blocks[t.Frame], appendPart(nil, factsPart, t.AppendIdentityFacts(nil)))
		}
	}
	return blocks
}
