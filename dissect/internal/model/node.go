package model

import (
	"encoding/binary"
	"net/netip"
	"strconv"
)

// Node is a role and an address. It can be compared, and making one allocates nothing.
type Node struct {
	Role Role
	// Form and Value hold the address. Only the functions below know how.
	Form  uint8
	Value [2]uint64
}

const (
	formIP = iota + 1
	formTitle
	formPointCode
	formARFCN
)

// IPNode is a node known by its IP address.
func IPNode(role Role, address netip.Addr) Node {
	if !address.IsValid() {
		return Node{Role: role}
	}
	octets := address.As16()
	return Node{role, formIP, [2]uint64{binary.BigEndian.Uint64(octets[:]), binary.BigEndian.Uint64(octets[8:])}}
}

// TitleNode is a node known by its global title.
func TitleNode(role Role, title Digits) Node {
	return Node{role, formTitle, [2]uint64{uint64(title)}}
}

// PointCodeNode is a node known by its point code.
func PointCodeNode(role Role, code uint32) Node {
	return Node{role, formPointCode, [2]uint64{uint64(code)}}
}

// CellNode is a BTS known by its carrier.
func CellNode(arfcn uint16) Node { return Node{BTS, formARFCN, [2]uint64{uint64(arfcn)}} }

// Without leaves out an address that names the subscriber and no node. A request to the HLR
// may be routed by the number or by a title made from the IMSI (E.214), and only an answer tells which node got it.
func (n Node) Without(subscriber Identity) Node {
	title := Digits(n.Value[0])
	if n.Form == formTitle && title != 0 && (SameNumber(title, subscriber.MSISDN) || subscriber.IMSI != 0 && title.Ending() == subscriber.IMSI.Ending()) {
		return Node{Role: n.Role}
	}
	return n
}

// AppendAddress appends the address as people write it.
func (n *Node) AppendAddress(b []byte) []byte {
	switch n.Form {
	case formIP:
		var octets [16]byte
		binary.BigEndian.PutUint64(octets[:], n.Value[0])
		binary.BigEndian.PutUint64(octets[8:], n.Value[1])
		return netip.AddrFrom16(octets).Unmap().AppendTo(b)
	case formTitle:
		return Digits(n.Value[0]).Append(b)
	case formPointCode:
		return strconv.AppendUint(append(b, "PC "...), n.Value[0], 10)
	case formARFCN:
		return strconv.AppendUint(append(b, "ARFCN "...), n.Value[0], 10)
	}
	return b
}
