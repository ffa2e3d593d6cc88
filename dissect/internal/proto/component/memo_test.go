package component

import (
	"reflect"
	"slices"
	"testing"

	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/model"
	"starhash/internal/synth"
)

// Earlier damage excuses what a parameter lacks, and so can make another syntax fit better.
func TestAKnownParameterIsReadAgainAfterDamage(t *testing.T) {
	t.Parallel()
	result := synth.TLV(0x30, synth.Hex("02 01 33  30 1d a0 1b a0 00 40 80 06 b9b9b9b9b9b9b9b9 0101 df4d 0101 0000 300a 0683 0000"))
	intact := synth.TLV(0xa2, synth.Hex("02 01 01"), result)
	damaged := slices.Concat(synth.Hex("a2 80 02 01 01"), result)
	faultsOf := func(memo *field.Memo[model.Facts], b []byte) []field.Fault {
		cx := &decode.Context{OnMessage: func(*model.Message) {}, Parameters: memo}
		cx.Want(nil)
		Decode(cx, cx.Reset(b), Current, nil)
		return cx.Faults
	}
	memo := new(field.Memo[model.Facts])
	for range 2 {
		if faults := faultsOf(memo, intact); len(faults) > 0 {
			t.Fatalf("the intact result has the faults %v", faults)
		}
	}
	if got, want := faultsOf(memo, damaged), faultsOf(nil, damaged); !reflect.DeepEqual(got, want) {
		t.Errorf("got the faults\n%v, want\n%v", got, want)
	}
}
