// Package comments writes stories and findings into a pcapng as packet comments, for those who have only Wireshark.
package comments

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"strconv"
	"strings"

	"starhash/dissect"
	"starhash/internal/capture/capfile"
	"starhash/internal/report/explain"
)

// Write copies to w the pcapng that export writes, with each transaction's story on its first message and each finding on its frame.
//
// The comments are made from that file alone. So they use its frame numbers, and say nothing that a mask has hidden.
// It is held in a temporary file in dir, or in the system's folder if dir is empty.
func Write(ctx context.Context, w io.Writer, options dissect.Options, dir string, export func(io.Writer) error) (err error) {
	file, err := os.CreateTemp(dir, "starhash-export-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, file.Close(), os.Remove(file.Name())) }()
	if err := export(file); err != nil {
		return err
	}
	capture := dissect.NewCapture(file, options)
	if err := capture.Index(ctx, io.NewSectionReader(file, 0, math.MaxInt64), nil); err != nil {
		return err
	}
	packets, err := capfile.NewReader(io.NewSectionReader(file, 0, math.MaxInt64))
	if err != nil {
		return err
	}
	return copyCommented(ctx, w, packets, capture)
}

func copyCommented(ctx context.Context, w io.Writer, packets *capfile.Reader, capture *dissect.Capture) error {
	frames, err := capture.Columns()
	if err != nil {
		return err
	}
	buffered := bufio.NewWriterSize(w, 64<<10)
	out, err := capfile.NewWriter(buffered)
	if err != nil {
		return err
	}
	var packet capfile.Packet
	for number := range capture.Summary().Frames {
		frame, err := frames.Frame(number + 1)
		if err = errors.Join(err, ctx.Err(), packets.Next(&packet)); err != nil {
			return err
		}
		comments, err := commentsOn(capture, frame, packet.Verdicts != "")
		if err != nil {
			return err
		}
		if err := out.Write(&packet, comments...); err != nil {
			return err
		}
	}
	return buffered.Flush()
}

// commentsOn defers to a verdict that the export has stated on the frame.
func commentsOn(capture *dissect.Capture, frame *dissect.Frame, isStated bool) (comments []string, err error) {
	for _, id := range frame.Transactions {
		if first, _, _ := strings.Cut(id, "."); first != strconv.Itoa(frame.Number) {
			continue
		}
		t := capture.Transaction(id)
		flow, leg, err := explain.Load(capture, t)
		if err != nil {
			return nil, err
		}
		story := explain.Tell(flow, leg)
		lead := "starhash: " + t.Outcome + "."
		if isStated && t.FlowOutcome == "open" {
			lead = "starhash, from this file alone:"
		}
		comments = append(comments, strings.Join(append([]string{lead, story.Sentence}, story.Reasons...), " "))
	}
	for _, f := range frame.Findings {
		source := strings.TrimSuffix(f.Rule+", "+f.Spec, ", ")
		comments = append(comments, fmt.Sprintf("starhash %s: %s (%s)", f.Severity, f.Text, source))
	}
	return comments, nil
}
