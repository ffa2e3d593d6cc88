package link

import (
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/memory"
	"starhash/dissect/internal/reassembly"
	"starhash/dissect/internal/record"
)

func (d *Decoder) topics(r *decode.Registry) []memory.Topic {
	codeProtocol := r.CodeProtocol(decode.OverTCP)
	protocols := memory.Of("tcp protocol", &d.earlierProtocols, codeProtocol).AlsoEarly()
	protocols.Each = memory.Of("", &d.streams, func(c *record.Coder, held **connection) { codeProtocol(c, &(*held).protocol) }).Each
	return []memory.Topic{
		protocols,
		memory.Of("tcp stream", &d.streams, func(c *record.Coder, held **connection) { codeConnection(c, held, codeProtocol) }),
		memory.Of("sctp association", &d.associations, codeSequence),
		d.chunks.Topic("sctp chunk", longestChunkRetry),
		memory.Of("user link", &d.userLinks, r.CodeProtocol(decode.Bare)).AlsoEarly(),
	}
}

func codeConnection(c *record.Coder, held **connection, codeProtocol memory.Coding[*decode.Protocol]) {
	var protocol *decode.Protocol
	if !c.Reading {
		protocol = (*held).protocol
	}
	codeProtocol(c, &protocol)
	if protocol == nil {
		return
	}
	if *held == nil || (*held).protocol != protocol {
		*held = &connection{protocol: protocol, Stream: reassembly.NewStream(protocol.Framer, 0)}
	}
	record.Uint(c, &(*held).firstAck)
	(*held).Code(c)
}

func codeSequence(c *record.Coder, held **sequence) {
	if *held == nil {
		*held = new(sequence)
	}
	record.Uint(c, &(*held).next)
	decode.CodeTime(c, &(*held).lastGap)
}
