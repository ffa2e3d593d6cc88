package delivery

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"starhash/internal/capture/capfile"
)

var somePackets = []capfile.Packet{
	{Time: 1_770_000_000_123_456_789, Link: capfile.LinkEthernet, Probe: "interface eth0", Length: 1500, Data: []byte("cut short")},
	{Time: 5, Link: capfile.LinkMTP2, Interface: 3, Probe: "interface eth0", Length: 7, Data: []byte("earlier")},
	{Time: -1, Link: capfile.LinkSLL2, Data: []byte{}},
}

func seal(packets ...capfile.Packet) []byte {
	var b Builder
	for _, p := range packets {
		b.Add(&p)
	}
	return b.Seal(7, 100)
}

func encode(sealed ...[]byte) []byte {
	message, _ := Encode(Report{Site: "north", Dropped: 2}, slices.Concat(sealed...))
	return message
}

func TestPacketsArriveAsTheyWereCaptured(t *testing.T) {
	t.Parallel()
	d, err := Parse("stp-1.berlin", encode(seal(somePackets...), seal(somePackets[0])))
	if err != nil || len(d.Batches) != 2 || d.Site != "north" || d.Dropped != 2 || d.Batches[0].Series != 7 || d.Batches[0].First != 100 {
		t.Fatalf("%+v, %v", d, err)
	}
	packets, err := d.Batches[0].Unpack()
	if diff := cmp.Diff(somePackets, packets); diff != "" || err != nil {
		t.Error(diff, err)
	}
}

func TestTheLargestBatchFitsADelivery(t *testing.T) {
	t.Parallel()
	noise := make([]byte, capfile.MaxPacket)
	random := rand.NewChaCha8([32]byte{})
	var b Builder
	for _, size := range []int{fullSize - 200, capfile.MaxPacket} {
		_, _ = random.Read(noise)
		if b.IsFull() {
			t.Fatal("the batch is full too early")
		}
		b.Add(&capfile.Packet{Probe: strings.Repeat(string(rune('a'+size%26)), 500), Data: noise[:size]})
	}
	d, err := Parse("p", encode(b.Seal(1, 0)))
	if err == nil {
		_, err = d.Batches[0].Unpack()
	}
	if err != nil || !b.IsFull() || d.Batches[0].Size() > MaxBatchBytes {
		t.Error(err)
	}
}

func TestEveryChangedOctetOfABatchIsNoticed(t *testing.T) {
	t.Parallel()
	sealed := seal(somePackets...)
	for at := range sealed {
		changed := bytes.Clone(sealed)
		changed[at] ^= 0x10
		if _, err := ParseBatch(changed); err == nil {
			t.Errorf("octet %d", at)
		}
		if _, err := ParseBatch(sealed[:at]); err == nil {
			t.Errorf("cut at %d", at)
		}
	}
}

func TestADeliveryCannotUnpackToMoreThanItsLimit(t *testing.T) {
	t.Parallel()
	zeros := seal(capfile.Packet{Data: make([]byte, capfile.MaxPacket)})
	if _, err := Parse("p", encode(bytes.Repeat(zeros, MaxUnpacked/capfile.MaxPacket+1))); err == nil {
		t.Error("many batches were taken")
	}
	understated, _ := ParseBatch(zeros)
	understated.Unpacked = 100
	if _, err := understated.Unpack(); err == nil {
		t.Error("a batch was unpacked beyond its stated size")
	}
}

func TestNamesCannotReachOtherSubjects(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"", "a b", "a.>", "*", "a..b", "a.", "_", "../x", "a\n", strings.Repeat("a", 65)} {
		if CheckProbeName(name) == nil || CheckSiteName(name) == nil {
			t.Errorf("%q was taken", name)
		}
	}
	if CheckSiteName("a.b") == nil {
		t.Error("a site with a dot was taken")
	}
}

// FuzzDelivery also seals its input as a batch's packets, since it could not guess a checksum.
func FuzzDelivery(f *testing.F) {
	var b Builder
	for _, p := range somePackets {
		b.Add(&p)
	}
	f.Add(b.bytes, uint8(len(somePackets)))
	f.Add(encode(seal(somePackets...)), uint8(1))
	f.Add(seal(somePackets...), uint8(1))
	f.Fuzz(func(t *testing.T, input []byte, count uint8) {
		summed := append(bytes.Clone(input), make([]byte, max(4-len(input), 0))...)
		binary.BigEndian.PutUint32(summed, crc32.ChecksumIEEE(summed[4:]))
		for _, message := range [][]byte{input, encode(summed), encode((&Builder{bytes: input, packets: int(count)}).Seal(1, 0))} {
			d, err := Parse("p", message)
			for i := 0; err == nil && i < len(d.Batches); i++ {
				if packets, err := d.Batches[i].Unpack(); err == nil && len(packets) != d.Batches[i].Packets {
					t.Errorf("%d packets, want %d", len(packets), d.Batches[i].Packets)
				}
			}
		}
	})
}
