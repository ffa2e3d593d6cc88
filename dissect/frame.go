package dissect

import (
	"encoding/hex"
	"time"
)

// Frame is one decoded packet. Frames are numbered from 1, as in Wireshark.
type Frame struct {
	Number int       `json:"frame"`
	Time   time.Time `json:"time"`
	// Length is the packet's length on the wire.
	Length int `json:"length"`
	// From and To are network addresses.
	From string `json:"from,omitempty"`
	To   string `json:"to,omitempty"`
	// FromName and ToName are what Options.NodeName calls them.
	FromName string `json:"fromName,omitempty"`
	ToName   string `json:"toName,omitempty"`
	// Protocol names the uppermost layer.
	Protocol string `json:"protocol"`
	Summary  string `json:"summary"`
	// Transactions holds the ID of each transaction that the frame is part of.
	Transactions []string  `json:"transactions,omitempty"`
	Findings     []Finding `json:"findings,omitempty"`
	Tree         []*Node   `json:"tree,omitempty"`
	Sources      []Source  `json:"sources,omitempty"`
	// Values holds, for each of Query.Fields, its values as tshark prints them.
	Values [][]string `json:"-"`
}

// Node is a protocol layer or a field.
type Node struct {
	// Name is the label: in a parameter, the ASN.1 identifier.
	Name string `json:"name"`
	// Field is the name to filter on.
	Field string `json:"field"`
	// Text is the value in words, such as "cfu, call forwarding unconditional".
	Text string `json:"text"`
	// Value is the bare value: a number, digits, an address, a text or hex octets.
	Value string `json:"value,omitempty"`
	// Filter is a display filter that picks the frames with this value.
	Filter string `json:"filter"`
	// Hex holds the content octets of a primitive, and is nil for any other node.
	Hex *Octets `json:"hex,omitempty"`
	// Offset and Length give the node's bytes within the buffer Sources[Source].
	Source int `json:"source"`
	Offset int `json:"offset"`
	Length int `json:"length"`
	// Findings holds those that have this node at fault.
	Findings []Finding `json:"findings,omitempty"`
	Children []*Node   `json:"children"`
}

// Source is a buffer that nodes point into: first the frame, then what was reassembled.
type Source struct {
	Name string `json:"name"`
	Data Octets `json:"hex"`
}

// Octets are bytes that JSON shows in hex.
type Octets []byte

// MarshalText gives the octets in lower-case hex.
func (o Octets) MarshalText() ([]byte, error) { return hex.AppendEncode([]byte{}, o), nil }

// UnmarshalText reads what MarshalText wrote.
func (o *Octets) UnmarshalText(text []byte) (err error) {
	*o, err = hex.AppendDecode(nil, text)
	return err
}
