package paste

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"starhash/dissect"
)

// A parameter is decoded by wrapping it in a component, once for each operation that it might belong to.

const (
	tagInteger     = 0x02
	tagOctetString = 0x04
	tagSequence    = 0x30
	tagInvoke      = 0xa1
	tagResult      = 0xa2

	indefiniteLength = 0x80

	// Operation codes of TS 24.080 4.5. No operation has a negative code.
	registerSS                   = 10
	interrogateSS                = 14
	notifySS                     = 16
	processUnstructuredSSRequest = 59
	unknownOperation             = 0xff

	// maxParameter is more than SCCP can carry, even in segments.
	maxParameter = 4096
)

// element encodes a BER element of up to 65,535 octets.
func element(tag byte, content ...[]byte) []byte {
	body := slices.Concat(content...)
	return append([]byte{tag, 0x82, byte(len(body) >> 8), byte(len(body))}, body...)
}

func integer(n byte) []byte { return []byte{tagInteger, 1, n} }

func invoke(code byte, argument []byte) []byte {
	return element(tagInvoke, integer(1), integer(code), argument)
}

func result(code byte, parameter []byte) []byte {
	return element(tagResult, integer(1), element(tagSequence, integer(code), parameter))
}

// isOneElement tells whether data is exactly one constructed BER element, with a one-octet tag and a definite length.
func isOneElement(data []byte) bool {
	const constructed = 0x20
	switch size := len(data); {
	case size < 4 || data[0]&constructed == 0:
		return false
	case data[1] == 0x81:
		return int(data[2]) == size-3
	case data[1] == 0x82:
		return int(data[2])<<8|int(data[3]) == size-4
	default:
		return data[1] < indefiniteLength && int(data[1]) == size-2
	}
}

// decodeParameter names a type only if the bytes fit it without a fault or an unknown element, and it is
// a common type of the supplementary services or the only one that fits. Otherwise it gives the plain BER tree.
func decodeParameter(data []byte) (*dissect.Decoded, error) {
	if len(data) > maxParameter {
		return nil, fmt.Errorf("the parameter has %d bytes, and the limit is %d", len(data), maxParameter)
	}
	var components [][]byte
	common := []byte{processUnstructuredSSRequest, interrogateSS, registerSS, notifySS}
	for _, code := range common {
		components = append(components, invoke(code, data))
	}
	for code := range byte(128) {
		components = append(components, invoke(code, data), result(code, data))
	}
	var first *dissect.Decoded
	var types []string
	firstIsCommon := false
	for i, component := range components {
		if decoded := unwrap(component, data); decoded != nil && fitsItsType(decoded) && !slices.Contains(types, decoded.Tree[0].Name) {
			if types = append(types, decoded.Tree[0].Name); first == nil {
				first, firstIsCommon = decoded, i < len(common)
			}
		}
	}
	if firstIsCommon || len(types) == 1 {
		return withRemark(first, "Also fits", types[1:]), nil
	}
	plain := unwrap(invoke(unknownOperation, data), data)
	if plain == nil {
		return nil, errors.New("these bytes do not begin with a BER element")
	}
	plain.Summary = "BER of an unknown type"
	return withRemark(plain, "Fits", types), nil
}

func withRemark(decoded *dissect.Decoded, name string, types []string) *dissect.Decoded {
	const maxListed = 5
	if len(types) > maxListed {
		types = append(types[:maxListed:maxListed], fmt.Sprintf("and %d more", len(types)-maxListed))
	}
	if len(types) > 0 {
		decoded.Tree = slices.Insert(decoded.Tree, 0, remark(name, strings.Join(types, ", ")))
	}
	return decoded
}

func fitsItsType(decoded *dissect.Decoded) bool {
	known := true
	walk(decoded.Tree, func(node *dissect.Node) { known = known && node.Name != "unknown" })
	return known && len(decoded.Tree) == 1 && len(decoded.Findings) == 0
}

// unwrap decodes a component that ends in a parameter, and keeps only what belongs to the parameter, or gives nil.
func unwrap(component, parameter []byte) *dissect.Decoded {
	whole, err := dissect.Decode(component, "component")
	if err != nil || len(whole.Components) != 1 || len(whole.Tree) == 0 {
		return nil
	}
	start, decoded := len(component)-len(parameter), newDecoded(layerParameter)
	for _, node := range whole.Tree[0].Children {
		if node.Source == 0 && node.Offset >= start {
			decoded.Tree = append(decoded.Tree, node)
		}
	}
	if decoded.Tree == nil {
		return nil
	}
	walk(decoded.Tree, func(node *dissect.Node) {
		if node.Source == 0 {
			node.Offset -= start
		}
	})
	decoded.Findings, decoded.Summary = whole.Findings, decoded.Tree[0].Name
	decoded.Sources = append([]dissect.Source{{Name: "Parameter", Data: parameter}}, whole.Sources[1:]...)
	if text := whole.Components[0].Text; text != "" {
		decoded.Summary += " · " + text
	}
	return decoded
}
