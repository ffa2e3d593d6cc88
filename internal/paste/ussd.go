package paste

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"

	"starhash/dissect"
)

// coding is a way in which modems and logs give the characters of a USSD string.
type coding string

const (
	codingUCS2    coding = "UCS-2"
	codingOctets  coding = "an octet a character"
	codingGSM     coding = "an octet a character, in the GSM 7-bit alphabet"
	codingPacked  coding = "packed 7-bit septets"
	codingLiteral coding = "plain text"
)

// Data coding schemes of TS 23.038 clause 5.
const (
	schemeGSM7     = 0x0f
	schemeEightBit = 0x44
	schemeUCS2     = 0x48
)

// reading is the text that a string gives under one coding.
type reading struct {
	coding coding
	text   string
	// cost says in bits how unlikely the reading is.
	cost float64
}

// textOf decodes octets by a data coding scheme, with the decoder that captures go through.
func textOf(scheme byte, octets []byte) string {
	argument := element(tagSequence, []byte{tagOctetString, 1, scheme}, element(tagOctetString, octets))
	decoded, err := dissect.Decode(invoke(processUnstructuredSSRequest, argument), "component")
	if err != nil || len(decoded.Components) == 0 {
		return ""
	}
	return decoded.Components[0].Text
}

// pack packs septets as TS 23.038 6.1.2.3.1 does, with a CR in seven spare bits.
func pack(septets []byte) []byte {
	if len(septets)%8 == 7 {
		septets = append(slices.Clone(septets), '\r')
	}
	packed := make([]byte, (7*len(septets)+7)/8)
	for bit := range 7 * len(septets) {
		packed[bit/8] |= septets[bit/7] >> (bit % 7) & 1 << (bit % 8)
	}
	return packed
}

// readingsOf gives a reading for each coding that the octets can have.
func readingsOf(octets []byte) (all []reading) {
	add := func(c coding, text string) {
		if text != "" && !slices.ContainsFunc(all, func(r reading) bool { return r.text == text }) {
			all = append(all, reading{c, text, textCost(text)})
		}
	}
	add(codingOctets, textOf(schemeEightBit, octets))
	if !slices.ContainsFunc(octets, func(octet byte) bool { return octet >= 0x80 }) {
		add(codingGSM, textOf(schemeGSM7, pack(octets)))
	}
	add(codingPacked, textOf(schemeGSM7, octets))
	if len(octets)%2 == 0 {
		add(codingUCS2, textOf(schemeUCS2, octets))
	}
	return all
}

func likeliestFirst(readings []reading) []reading {
	slices.SortStableFunc(readings, func(a, b reading) int { return cmp.Compare(a.cost, b.cost) })
	return readings
}

// isClearlyText tells whether octets are far more likely to be a text than anything else.
func isClearlyText(octets []byte) bool {
	// Random octets cost 8 bits each, and about one string in 2^n of them has a reading that saves n bits.
	const minSavedBits = 16
	if len(octets) > maxParameter || bytes.Count(octets, octets[:1]) == len(octets) {
		return false
	}
	readings := likeliestFirst(readingsOf(octets))
	return len(readings) > 0 && isPrintable(readings[0].text) &&
		8*float64(len(octets))-readings[0].cost >= max(minSavedBits, float64(len(octets))/2)
}

// decodeString reads a USSD string whose coding scheme is not known.
func decodeString(octets []byte) (*dissect.Decoded, error) {
	if len(octets) > maxParameter {
		return nil, fmt.Errorf("the string has %d bytes, and the limit is %d", len(octets), maxParameter)
	}
	decoded := newDecoded(layerUSSD)
	readings := likeliestFirst(readingsOf(octets))
	decoded.Summary, decoded.Tree = readings[0].text, []*dissect.Node{stringNode(decoded, octets, readings)}
	return decoded, nil
}

// stringNode shows the first of the readings, and any that are nearly as likely. It adds the octets to the sources.
func stringNode(decoded *dissect.Decoded, octets []byte, readings []reading) *dissect.Node {
	const nearlyAsLikely = 10 // bits
	node := remark("ussd-String", readings[0].text)
	node.Field, node.Source, node.Length, node.Hex = "gsm_map.ussd_string", len(decoded.Sources), len(octets), new(dissect.Octets(octets))
	decoded.Sources = append(decoded.Sources, dissect.Source{Name: "USSD string", Data: octets})
	node.Children = append(node.Children, remark("Read as", string(readings[0].coding)))
	for _, other := range readings[1:] {
		if other.cost-readings[0].cost < nearlyAsLikely {
			node.Children = append(node.Children, remark("Or, as "+string(other.coding), other.text))
		}
	}
	return node
}
