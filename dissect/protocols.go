package dissect

import (
	"cmp"
	"slices"

	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/model"
	"starhash/dissect/internal/proto/component"
	"starhash/dissect/internal/proto/csfb"
	"starhash/dissect/internal/proto/ipa"
	"starhash/dissect/internal/proto/iu"
	"starhash/dissect/internal/proto/l3"
	"starhash/dissect/internal/proto/link"
	"starhash/dissect/internal/proto/radio"
	"starhash/dissect/internal/proto/sip"
	"starhash/dissect/internal/proto/smpp"
	"starhash/dissect/internal/proto/ss7"
	"starhash/dissect/internal/proto/xcap"
)

// families lists every protocol package. Where two claim the same payload, the earlier wins.
var families = []func(*decode.Registry){
	radio.Register,
	ipa.Register,
	iu.Register,
	ss7.Register,
	smpp.Register,
	xcap.Register,
	csfb.Register,
	l3.Register,
	component.Register,
	sip.Register,
	link.Register,
}

// Interface describes a value of Transaction.Interface.
type Interface struct {
	// Name is the value itself, and Label how a sentence writes it.
	Name, Label string
	// Depth is its place on the way from the phone to the application. Only the order of depths means something.
	Depth int
	// Roles holds the usual Endpoint.Role on the phone's side, and then that on the application's.
	Roles [2]string
	// RadioSide tells that it carries the phone's own layer 3 messages.
	RadioSide bool
}

// Interfaces lists every interface, beginning at the phone.
func Interfaces() []Interface {
	var list []Interface
	for _, row := range model.Interfaces() {
		list = append(list, Interface{row.Name, row.Label, row.Depth, [2]string{row.Roles[0].String(), row.Roles[1].String()}, row.RadioSide})
	}
	slices.SortStableFunc(list, func(a, b Interface) int { return cmp.Compare(a.Depth, b.Depth) })
	return list
}
