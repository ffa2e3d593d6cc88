package component

import (
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/model"
)

// Register adds bare components, as people paste them.
func Register(r *decode.Registry) {
	r.Add(decode.Protocol{
		Name: "component", PasteOrder: 50,
		Resembles: func(b []byte) bool { return b[0] >= 0xa1 && b[0] <= 0xa4 || b[0] == 0xa7 },
		Decode: func(cx *decode.Context, b []byte) {
			cx.Deliver(&model.Message{Components: Decode(cx, b, Current, nil)})
		},
	})
}
