package cli

import (
	"fmt"
	"io"
	"os"
	"strings"

	"golang.org/x/term"
)

// progressBar redraws one line of a terminal.
type progressBar struct {
	out   io.Writer
	shown string
}

func showsProgress(out io.Writer) bool {
	file, isFile := out.(*os.File)
	return isFile && term.IsTerminal(int(file.Fd()))
}

func (b *progressBar) show(stage string, done, total int) {
	const width = 40
	line := fmt.Sprintf("%-8s [%-*s] %3d%%", stage, width, strings.Repeat("=", width*done/total), 100*done/total)
	if line != b.shown {
		b.shown = line
		_, _ = io.WriteString(b.out, "\r"+line)
	}
}

func (b *progressBar) clear() {
	if b.shown != "" {
		_, _ = io.WriteString(b.out, "\r"+strings.Repeat(" ", len(b.shown))+"\r")
	}
}
