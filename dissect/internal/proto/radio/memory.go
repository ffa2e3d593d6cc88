package radio

import (
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/memory"
	"starhash/dissect/internal/model"
	"starhash/dissect/internal/record"
)

func (d *Decoder) topics() []memory.Topic {
	return []memory.Topic{memory.Of("um channel", &d.channels, codeChannel), memory.Of("phone log", &d.phones, codePhone)}
}

// codeChannel codes the sequence numbers and carriers. A connection in use is rebuilt from the copies of its frames.
func codeChannel(c *record.Coder, held **channel) {
	var inUse bool
	var opening uint32
	if !c.Reading {
		inUse, opening = (*held).inUse(), (*held).opening
	}
	record.Bool(c, &inUse)
	record.Uint(c, &opening)
	if c.Reading && !(*held).mayBe(inUse, opening) {
		*held = new(channel)
	}
	ch := *held
	ch.opening = opening
	record.Uint(c, &ch.openingFrame)
	decode.CodeTime(c, &ch.openedAt)
	record.Bool(c, &ch.started)
	record.Bool(c, &ch.left)
	record.Uint(c, &ch.lastUI)
	ch.codeCarriers(c)
	for side := range ch.links {
		for index := range ch.links[side] {
			codeLink(c, &ch.links[side][index])
		}
	}
}

// mayBe tells whether the channel, which may be nil, is the one that a fact describes. One that hops may have left its key to another.
func (c *channel) mayBe(inUse bool, opening uint32) bool {
	return c != nil && c.inUse() == inUse && (c.opening == opening || !c.varies)
}

func (c *carriers) codeCarriers(coder *record.Coder) {
	for side := range c.last {
		record.Uint(coder, &c.last[side])
		record.UpTo(coder, &c.stayed[side], steadyFrames)
	}
	record.Bool(coder, &c.hops)
	record.Bool(coder, &c.varies)
	record.Uint(coder, &c.number)
	decode.CodeTime(coder, &c.at)
}

// codeLink keeps the segments that the copies have left in a link.
func codeLink(c *record.Coder, held **dataLink) {
	used := *held != nil
	record.Bool(c, &used)
	if !used {
		return
	}
	if *held == nil {
		*held = new(dataLink)
	}
	link := *held
	for i := range link.digests {
		record.Uint(c, &link.digests[i])
	}
	record.UpTo(c, &link.expected, uint8(len(link.digests)-1))
	record.Bool(c, &link.running)
	record.Bool(c, &link.resuming)
	record.Bool(c, &link.skipping)
}

func codePhone(c *record.Coder, held **phone) {
	if *held == nil {
		*held = new(phone)
	}
	p := *held
	p.relays.Code(c)
	record.Uint(c, &p.last)
	decode.CodeTime(c, &p.lastAt)
	decode.CodeTime(c, &p.markedAt)
	for direction := range p.senders {
		record.UpTo(c, &p.senders[direction], model.UnknownSide)
	}
}
