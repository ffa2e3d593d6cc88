package field

import "testing"

var (
	lastOctet   = Uint("toy.last", "Last", Public)
	threeOctets = Layout{At(0, 1, Uint("toy.first", "First", Public)), At(1, 1, Uint("toy.second", "Second", Public)), At(2, 1, lastOctet)}
)

func TestAWantedSlotIsRecordedAfterLayingsThatFoundNone(t *testing.T) {
	t.Parallel()
	var tree Tree
	wanted := NewSet()
	wanted[lastOctet.ID] = true
	tree.Want(wanted)
	b := tree.Reset([]byte{7, 8, 9})
	tree.Lay(b, threeOctets[:2])
	tree.Lay(b[:2], threeOctets)
	if tree.Lay(b, threeOctets); len(tree.Items) != 1 || tree.Items[0].Def != lastOctet || tree.Items[0].Number != 9 {
		t.Errorf("got the items %+v, want only the last octet", tree.Items)
	}
}
