package capfile

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
)

// timed gives a pcap with a packet at each second. The data of each is the label and the second.
func timed(label string, seconds ...uint32) []byte {
	file := pcap(binary.LittleEndian, 0xa1b2c3d4, 0)[:pcapHeader]
	for _, second := range seconds {
		data := fmt.Sprint(label, second)
		file = slices.Concat(file, words(binary.LittleEndian, second, 0, uint32(len(data)), uint32(len(data))), []byte(data))
	}
	return file
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func compressed(content []byte, newWriter func(io.Writer) io.WriteCloser) []byte {
	var file bytes.Buffer
	w := newWriter(&file)
	must(w.Write(content))
	must(0, w.Close())
	return file.Bytes()
}

func gzipped(content []byte) []byte {
	return compressed(content, func(w io.Writer) io.WriteCloser { return gzip.NewWriter(w) })
}

func xzed(content []byte) []byte {
	return compressed(content, func(w io.Writer) io.WriteCloser { return must(xz.WriterConfig{DictCap: 4096}.NewWriter(w)) })
}

func zstded(content []byte) []byte {
	return compressed(content, func(w io.Writer) io.WriteCloser {
		return must(zstd.NewWriter(w, zstd.WithEncoderLevel(zstd.SpeedFastest)))
	})
}

// bzipped is timed("a", 1, 2, 3) as libbzip2 compresses it. Go has no compressor.
var bzipped = must(hex.DecodeString("425a68393141592653590db1550b000021e91e7e00040038002000200010000800040020002124d4" +
	"d00029800087496a42025881c0ad7b2bcade58b6a173bef7c5dc914e1424036c5542c0"))

type entry struct {
	name    string
	content []byte
}

func zipOf(entries ...entry) []byte { return zipWith(zip.FileHeader{Method: zip.Deflate}, entries...) }

// zipWith stores the contents as they are if the header names a method that package zip lacks.
func zipWith(template zip.FileHeader, entries ...entry) []byte {
	var file bytes.Buffer
	archive := zip.NewWriter(&file)
	for _, e := range entries {
		header, create := template, archive.CreateHeader
		if header.Name = e.name; header.Method > zip.Deflate {
			header.CompressedSize64, create = uint64(len(e.content)), archive.CreateRaw
		}
		must(must(create(&header)).Write(e.content))
	}
	must(0, archive.Close())
	return file.Bytes()
}

func tarOf(entries ...entry) []byte {
	var file bytes.Buffer
	archive := tar.NewWriter(&file)
	for _, e := range entries {
		must(0, archive.WriteHeader(&tar.Header{Name: e.name, Size: int64(len(e.content))}))
		must(archive.Write(e.content))
	}
	must(0, archive.Close())
	return file.Bytes()
}

// containers holds the packets a1, a2 and a3 in each kind of container.
func containers() map[string][]byte {
	whole, odd, even := timed("a", 1, 2, 3), entry{"t/odd", timed("a", 1, 3)}, entry{"t/even", timed("a", 2)}
	return map[string][]byte{
		"gzip": gzipped(whole), "xz": xzed(whole), "zstd": zstded(whole), "bzip2": bzipped,
		"zstd after a skippable frame": append([]byte("\x50\x2a\x4d\x18\x01\x00\x00\x00x"), zstded(whole)...),
		"two xz streams":               append(xzed(whole[:30]), xzed(whole[30:])...),
		"zip":                          zipOf(even, odd),
		"zip by zstd":                  zipWith(zip.FileHeader{Method: 93, UncompressedSize64: uint64(len(whole))}, entry{"a", zstded(whole)}),
		"zip from macOS":               zipOf(entry{"t/", nil}, even, odd, entry{"__MACOSX/t/._odd", []byte{0, 5, 22, 7}}),
		"gzipped zip":                  gzipped(zipOf(even, odd)),
		"tar":                          tarOf(even, odd),
		"tar.gz":                       gzipped(tarOf(even, odd)),
		"tar.xz":                       xzed(tarOf(even, odd)),
		"tar.zst":                      zstded(tarOf(even, odd)),
		"tar of compressed captures":   tarOf(entry{"even.gz", gzipped(even.content)}, entry{"odd.xz", xzed(odd.content)}),
		"tar that begins with snoop":   tarOf(entry{"snoop", whole}),
		"tar that begins like bzip2":   tarOf(entry{"BZh91AY&SY", whole}),
	}
}

// contents gives the data of all packets, and the error that follows them unless it is io.EOF.
func contents(r io.Reader) (string, error) {
	var all []string
	reader, err := NewReader(r)
	for p := new(Packet); err == nil; {
		if err = reader.Next(p); err == nil {
			all = append(all, string(p.Data))
		}
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return strings.Join(all, " "), err
}

func mergeOf(options Options, files ...entry) *Stream {
	return Merge(func() (string, io.Reader, error) {
		if len(files) == 0 {
			return "", nil, io.EOF
		}
		file := files[0]
		files = files[1:]
		return file.name, bytes.NewReader(file.content), nil
	}, options)
}

func TestEveryContainerIsToldByContent(t *testing.T) {
	t.Parallel()
	for name, file := range containers() {
		for _, r := range []io.Reader{bytes.NewReader(file), iotest.OneByteReader(bytes.NewReader(file)), mergeOf(Options{}, entry{name, file})} {
			if got, err := contents(r); got != "a1 a2 a3" || err != nil {
				t.Errorf("%s through %T: %q, %v", name, r, got, err)
			}
		}
	}
}

func TestACutContainerNeverLosesPacketsSilently(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"gzip", "xz", "zstd", "bzip2", "zip", "tar.gz", "tar.xz", "tar.zst"} {
		file := containers()[name]
		for size := range len(file) {
			got, err := contents(bytes.NewReader(file[:size]))
			if err == nil && got != "a1 a2 a3" || err != nil && !IsDamage(err) && !errors.As(err, new(*NotCaptureError)) {
				t.Errorf("%s cut at %d of %d: %q, %v", name, size, len(file), got, err)
			}
		}
	}
}

func TestMergingSortsByTime(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(1, 2))
	for range 20 {
		times, want := make([][]uint32, 1+random.IntN(8)), []string{}
		for second := range uint32(50) {
			file := random.IntN(len(times))
			times[file], want = append(times[file], second), append(want, fmt.Sprint("p", second))
		}
		var files []entry
		for i, seconds := range times {
			files = append(files, entry{"", timed("p", seconds...)})
			if i%2 == 1 {
				files[i].content = gzipped(files[i].content)
			}
		}
		if got, err := contents(mergeOf(Options{}, files...)); got != strings.Join(want, " ") || err != nil {
			t.Fatalf("%v: %s, %v", times, got, err)
		}
	}
}

func TestEqualTimesAndDisorderKeepTheOrderWritten(t *testing.T) {
	t.Parallel()
	a, b := entry{"a", timed("a", 1, 5, 5, 4)}, entry{"b", timed("b", 5, 6)}
	for _, files := range [][]entry{{a, b}, {b, a}} {
		if got, err := contents(mergeOf(Options{}, files...)); got != "a1 a5 a5 a4 b5 b6" || err != nil {
			t.Errorf("%q, %v", got, err)
		}
	}
}

func TestMergingKeepsEachPacketsLinkAndProbe(t *testing.T) {
	t.Parallel()
	var ng bytes.Buffer
	want := Packet{Time: when + 789, Link: LinkMTP2, Probe: "north", Excerpt: true, Length: 99, Data: []byte("data")}
	must(0, must(NewWriter(&ng)).Write(&want))
	reader := must(NewReader(mergeOf(Options{}, entry{"ng", ng.Bytes()}, entry{"pcap", timed("a", 1)})))
	var first, second Packet
	err := errors.Join(reader.Next(&first), reader.Next(&second))
	if second.Offset, want.Interface, want.Interfaces = 0, 1, 2; err != nil || first.Link != LinkSLL2 || fmt.Sprint(second) != fmt.Sprint(want) {
		t.Errorf("%+v, %+v, %v", first, second, err)
	}
}

func TestOtherAndDamagedMembersAreWarnedOf(t *testing.T) {
	t.Parallel()
	cut, long := timed("b", 2, 4), tarOf(entry{"c", timed("c", 5)}, entry{"d", timed("d", 6, 7)})
	var warnings []string
	got, err := contents(mergeOf(Options{Warn: func(text string) { warnings = append(warnings, text) }},
		entry{"x.zip", zipOf(entry{"a", timed("a", 1)}, entry{"read\x1bme", []byte("Hello")}, entry{"plan.XLSX", zipOf(entry{"sheet", nil})})},
		entry{"b", cut[:len(cut)-1]}, entry{"empty", nil}, entry{"quiet", timed("q")}, entry{"y.tar", long[:3*512+50]}))
	want := []string{
		`skipped "x.zip/read\x1bme", which seems to be text`,
		`skipped "x.zip/plan.XLSX", which seems to be an office document`,
		`skipped "empty", which seems to be an empty file`,
		`"y.tar" is cut off or damaged (unexpected EOF); the files before that were kept`,
		`"b": the file is cut off after packet 1; the whole packets were kept`,
		`"y.tar/d": the file is cut off after packet 1; the whole packets were kept`,
	}
	if got != "a1 b2 c5 d6" || err != nil || !slices.Equal(warnings, want) {
		t.Errorf("%q, %v\n%s", got, err, strings.Join(warnings, "\n"))
	}
}

func TestWithoutWarnTheWarningsEndTheCapture(t *testing.T) {
	t.Parallel()
	got, err := contents(bytes.NewReader(zipOf(entry{"a", timed("a", 1)}, entry{"notes", []byte("Hello")})))
	if got != "a1" || !IsDamage(err) || err.Error() != `skipped "notes", which seems to be text` {
		t.Errorf("%q, %v", got, err)
	}
}

func TestRefusalsNameTheirCause(t *testing.T) {
	t.Parallel()
	const limit = 4 << 20
	one, zeros := entry{"one", timed("a", 1)}, make([]byte, limit)
	bomb, half := entry{"bomb", slices.Concat(timed("a"), zeros)}, entry{"half", gzipped(slices.Concat(timed("a"), zeros[:limit/2]))}
	tooLarge, archive, notCapture := new(*TooLargeError), new(*ArchiveError), new(*NotCaptureError)
	for name, c := range map[string]struct {
		file []byte
		kind any
		says string
	}{
		"zstd bomb":           {zstded(bomb.content), tooLarge, "limit of 4194304"},
		"zip bomb":            {zipOf(bomb), tooLarge, "limit"},
		"bombs in a zip":      {zipOf(half, half), tooLarge, "limit"},
		"skipped bomb in tar": {gzipped(tarOf(one, entry{"zeros", zeros})), tooLarge, "limit"},
		"encrypted":           {zipWith(zip.FileHeader{Flags: 1}, one), archive, `"one" is encrypted`},
		"Deflate64":           {zipWith(zip.FileHeader{Method: 9}, one), archive, "zip method 9"},
		"zip in tar":          {tarOf(one, entry{"in.zip", zipOf(one)}), archive, `"in.zip" is an archive inside an archive`},
		"tar.gz in zip":       {zipOf(entry{"in.tgz", gzipped(tarOf(one))}), archive, "inside an archive"},
		"many in a zip":       {zipWith(zip.FileHeader{}, slices.Repeat([]entry{{"x", nil}}, MaxMembers+1)...), archive, "limit of 4096"},
		"many in a tar":       {tarOf(slices.Repeat([]entry{{"x", nil}}, MaxMembers+1)...), archive, "limit of 4096"},
		"many at once":        {tarOf(slices.Repeat([]entry{{"x", timed("a", 1, 2)}}, MaxOverlap+1)...), archive, "cover the same time"},
		"compressed twice":    {gzipped(xzed(one.content)), notCapture, "compressed twice"},
		"no captures":         {zipOf(entry{"a.pdf", []byte("%PDF-1.7")}), notCapture, `"a.pdf" is a PDF document`},
		"empty zip":           {zipOf(), notCapture, "no file that can be read"},
		"cut zip":             {zipOf(one)[:60], notCapture, "ZIP archive that is cut off"},
	} {
		_, err := io.Copy(io.Discard, Unpack(bytes.NewReader(c.file), Options{MaxSize: limit}))
		if !errors.As(err, c.kind) || !strings.Contains(err.Error(), c.says) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestARingBufferMayHaveMoreFilesThanOverlap(t *testing.T) {
	t.Parallel()
	var ring []entry
	for i := range uint32(MaxOverlap + 10) {
		ring = append(ring, entry{"", timed("a", 2*i, 2*i+1)})
	}
	if got, err := contents(mergeOf(Options{}, ring...)); len(strings.Fields(got)) != 2*len(ring) || err != nil {
		t.Errorf("%d packets, %v", len(strings.Fields(got)), err)
	}
}

func TestAnUploadThatBreaksOffIsNoCutCapture(t *testing.T) {
	t.Parallel()
	for _, next := range []func() (string, io.Reader, error){
		func() (string, io.Reader, error) {
			return "a", io.MultiReader(bytes.NewReader(timed("a", 1)), iotest.ErrReader(io.ErrUnexpectedEOF)), nil
		},
		func() (string, io.Reader, error) { return "", nil, fmt.Errorf("next part: %w", io.EOF) },
	} {
		if _, err := contents(Merge(next, Options{})); !errors.Is(err, errInputBroke) {
			t.Error(err)
		}
	}
}

func TestNoTemporaryFileIsLeft(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	stream := Unpack(bytes.NewReader(containers()["zip"]), Options{TempDir: folder})
	must(io.ReadFull(stream, make([]byte, 40)))
	temp := stream.merger.temp
	if err := stream.Close(); err != nil || len(must(os.ReadDir(folder))) > 0 || !strings.HasPrefix(temp.Name(), folder) {
		t.Errorf("%s: %v", temp.Name(), err)
	}
	if _, err := temp.Stat(); err == nil {
		t.Error("the file is still open")
	}
}

func TestALiveStreamIsPlainOrGzipped(t *testing.T) {
	t.Parallel()
	for name, file := range containers() {
		if _, err := NewLiveReader(bytes.NewReader(file)); (err == nil) != (name == "gzip") {
			t.Errorf("%s: %v", name, err)
		}
	}
}

// neverRead stands for the part of a live stream that has not been captured yet.
type neverRead struct{ t *testing.T }

func (r neverRead) Read([]byte) (int, error) {
	r.t.Error("the reader waits for more than the first packet")
	return 0, io.EOF
}

func TestAPipeGivesItsFirstPacketAtOnce(t *testing.T) {
	t.Parallel()
	pipe := io.MultiReader(bytes.NewReader(timed("a", 1)), neverRead{t})
	must(0, must(NewReader(Unpack(pipe, Options{}))).Next(new(Packet)))
}

// FuzzUnpack checks that Unpack gives the bytes in which the offsets of packets count, and names every refusal.
func FuzzUnpack(f *testing.F) {
	for _, file := range containers() {
		f.Add(file)
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		const limit = 1 << 20
		plain, err := io.ReadAll(io.LimitReader(Unpack(bytes.NewReader(file), Options{MaxSize: limit}), 4*limit))
		if errors.As(err, new(*TooLargeError)) || len(plain) == 4*limit {
			return
		}
		if err != nil && !isCutOrDamaged(err) && !errors.As(err, new(*NotCaptureError)) && !errors.As(err, new(*ArchiveError)) {
			t.Fatalf("an error of no known kind: %v", err)
		}
		reader, err := NewReader(bytes.NewReader(file))
		for p := new(Packet); err == nil && reader.Next(p) == nil; {
			if !bytes.HasPrefix(plain[p.Offset:], p.Data) {
				t.Fatalf("the packet is not at its offset %d", p.Offset)
			}
		}
	})
}
