package capfile

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const when = 1_700_000_000_123_456_000

func words(order binary.AppendByteOrder, values ...uint32) (b []byte) {
	for _, value := range values {
		b = order.AppendUint32(b, value)
	}
	return b
}

func pcap(order binary.AppendByteOrder, magic, fraction uint32) []byte {
	version := order.AppendUint16(order.AppendUint16(nil, 2), 4)
	return slices.Concat(words(order, magic), version, words(order, 0, 0, 2, uint32(LinkSLL2), when/1_000_000_000, fraction, 4, 4), []byte("data"))
}

func files() map[string][]byte {
	var ng, zipped bytes.Buffer
	out, _ := NewWriter(&ng)
	_ = out.Write(&Packet{Time: when, Link: LinkSLL2, Data: []byte("data")})
	zipper := gzip.NewWriter(&zipped)
	_, _ = zipper.Write(ng.Bytes())
	_ = zipper.Close()
	return map[string][]byte{
		"little-endian microseconds": pcap(binary.LittleEndian, 0xa1b2c3d4, 123456),
		"big-endian nanoseconds":     pcap(binary.BigEndian, 0xa1b23c4d, 123456000),
		"pcapng":                     ng.Bytes(),
		"gzipped":                    zipped.Bytes(),
		"snoop":                      slices.Concat([]byte("snoop\x00\x00\x00"), words(binary.BigEndian, 2, 4, 4, 4, 28, 0, when/1_000_000_000, 123456), []byte("data")),
	}
}

func TestFormatsAreToldByContent(t *testing.T) {
	t.Parallel()
	for name, file := range files() {
		var p Packet
		reader, err := NewReader(bytes.NewReader(file))
		if err == nil {
			err = reader.Next(&p)
		}
		if err != nil || p.Time != when || string(p.Data) != "data" || p.Link != LinkSLL2 && name != "snoop" {
			t.Fatalf("%s: %+v, %v", name, p, err)
		}
		if err := reader.Next(&p); !errors.Is(err, io.EOF) {
			t.Errorf("%s ends with %v", name, err)
		}
	}
}

func TestACutOffFileKeepsItsWholePackets(t *testing.T) {
	t.Parallel()
	file := files()["pcapng"]
	reader, err := NewReader(bytes.NewReader(slices.Concat(file, file[:len(file)-5])))
	if err != nil || reader.Next(new(Packet)) != nil {
		t.Fatal(err)
	}
	if err := reader.Next(new(Packet)); !errors.As(err, new(*DamageError)) || !strings.Contains(err.Error(), "cut off after packet 1") {
		t.Error(err)
	}
}

func TestOtherFilesAreNamed(t *testing.T) {
	t.Parallel()
	for content, want := range map[string]string{"%PDF-1.7 and so on": "PDF", "": "empty", "Rar!....": "RAR", "Frame 1: 60 bytes on wire": "text"} {
		if _, err := NewReader(strings.NewReader(content)); !errors.As(err, new(*NotCaptureError)) || !strings.Contains(strings.ToLower(err.Error()), strings.ToLower(want)) {
			t.Errorf("%q: %v", content, err)
		}
	}
}

func FuzzReader(f *testing.F) {
	for _, file := range files() {
		f.Add(file)
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		reader, err := NewReader(bytes.NewReader(file))
		for p := new(Packet); err == nil && reader.Next(p) == nil; {
			if !reader.Packed && !bytes.HasPrefix(file[p.Offset:], p.Data) {
				t.Fatalf("the packet is not at its offset %d", p.Offset)
			}
		}
	})
}

// readAll gives the packets' contents, and the error that follows them.
func readAll(t *testing.T, file []byte, ahead bool) (packets []string, end error) {
	reader, err := NewReader(bytes.NewReader(file))
	if err != nil {
		t.Fatal(err)
	}
	if ahead {
		defer reader.ReadAhead()()
	}
	for p := new(Packet); ; packets = append(packets, string(p.Data)) {
		if end = reader.Next(p); end != nil {
			return packets, end
		}
		if !bytes.HasPrefix(file[p.Offset:], p.Data) || p.Length < len(p.Data) {
			t.Fatalf("packet %d has the offset %d and the length %d", len(packets)+1, p.Offset, p.Length)
		}
	}
}

type panickingFormat struct{ format }

func (panickingFormat) next(*Packet) error { panic("a bug") }

func TestAPanicWhileReadingAheadReachesTheCaller(t *testing.T) {
	t.Parallel()
	reader := &Reader{format: panickingFormat{}}
	defer reader.ReadAhead()()
	if err := reader.Next(new(Packet)); err == nil || !strings.Contains(err.Error(), "a bug") {
		t.Errorf("got %v", err)
	}
}

func record(captured, original uint32, data string) []byte {
	return append(words(binary.LittleEndian, 0, 0, captured, original), data...)
}

func TestWrongLengthsInAPcap(t *testing.T) {
	t.Parallel()
	for want, more := range map[string][]byte{
		"[data long next] EOF":                            append(record(4, 2, "long"), record(4, 1<<31, "next")...),
		"[data] the file is cut off after packet 1":       record(4, 4, ""),
		"[data] the file is cut off after packet 1;":      record(4, 2, "lo"),
		"[data] the file is cut off after packet 1; the":  record(4, 4, "")[:7],
		"[data] the file is damaged after packet 1 (a pa": record(MaxPacket+1, MaxPacket+1, "data"),
	} {
		packets, end := readAll(t, append(files()["little-endian microseconds"], more...), false)
		if got := fmt.Sprint(packets, " ", end); !strings.HasPrefix(got, want) {
			t.Errorf("%q, want %q", got, want)
		}
	}
}

func TestReadingAheadChangesNothing(t *testing.T) {
	t.Parallel()
	file := files()["little-endian microseconds"]
	for i := range 10 * batchPackets {
		data := strings.Repeat(strconv.Itoa(i), i%50)
		if i%5000 == 0 {
			data = strings.Repeat("x", MaxPacket)
		}
		file = append(file, record(uint32(len(data)), uint32(len(data)), data)...)
	}
	file = file[:len(file)-1]
	want, wantEnd := readAll(t, file, false)
	if got, end := readAll(t, file, true); !slices.Equal(got, want) || end.Error() != wantEnd.Error() {
		t.Errorf("%d packets and %v, want %d and %v", len(got), end, len(want), wantEnd)
	}
}
