package paste

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"starhash/dissect"
)

// The layers that this package reads beyond those of dissect.
const (
	// layerParameter is an operation's argument or result without its component.
	layerParameter = "parameter"
	// layerUSSD is a USSD string without its coding scheme, or a modem's CUSD line.
	layerUSSD = "ussd"
)

// Layers lists the layers that Decode can start at.
func Layers() []string { return append(dissect.Layers(), layerParameter, layerUSSD) }

// Decode reads one pasted message: SIP or HTTP as text, a modem's CUSD line, or bytes in any form that Hex takes.
// If layer is empty, the one of Layers that fits best is used.
func Decode(text, layer string) (*dissect.Decoded, error) {
	if layer != "" && !slices.Contains(Layers(), layer) {
		return nil, fmt.Errorf("no layer is named %q; choose one of %s", layer, strings.Join(Layers(), ", "))
	}
	if len(text) <= MaxLength && IsWritten(text) {
		return dissect.Decode(writtenBytes(text), layer)
	}
	if len(text) <= MaxLength && isModemLine(text) {
		if layer != "" && layer != layerUSSD {
			return nil, fmt.Errorf("a modem's CUSD line holds a USSD string, and cannot be read as %s", layer)
		}
		return decodeModemLines(text)
	}
	data, err := Hex(text)
	switch {
	case err != nil:
		return nil, cmp.Or(CheckText(text), err)
	case layer == layerParameter:
		return decodeParameter(data)
	case layer == layerUSSD:
		return decodeString(data)
	case layer != "":
		return dissect.Decode(data, layer)
	}
	return detect(data)
}

func detect(data []byte) (*dissect.Decoded, error) {
	decoded, err := dissect.Decode(data, "")
	if err == nil && (len(decoded.Components) > 0 || !isWeakGuess(decoded)) {
		return decoded, nil
	}
	if data[0] == tagSequence && isOneElement(data) {
		if parameter, err := decodeParameter(data); err == nil && len(parameter.Findings) == 0 {
			return parameter, nil
		}
	}
	if isClearlyText(data) {
		return decodeString(data)
	}
	return decoded, err
}

// isWeakGuess tells whether other bytes could have been read this way by chance: the layer
// is recognised by a few bits only, or the rest of the bytes do not fit it.
func isWeakGuess(decoded *dissect.Decoded) bool {
	return slices.Contains([]string{"l3", "sccp", "mtp3", "gsup"}, decoded.Layer) || len(decoded.Findings) > 0
}

// newDecoded gives a result with no components, findings or tree. Its lists are empty rather than null in JSON.
func newDecoded(layer string) *dissect.Decoded {
	return &dissect.Decoded{Layer: layer, Components: []dissect.Component{}, Findings: []dissect.Finding{}, Sources: []dissect.Source{}}
}

// remark gives a node that stands for no bytes.
func remark(name, text string) *dissect.Node {
	return &dissect.Node{Name: name, Text: text, Value: text, Children: []*dissect.Node{}}
}

func walk(nodes []*dissect.Node, visit func(*dissect.Node)) {
	for _, node := range nodes {
		visit(node)
		walk(node.Children, visit)
	}
}
