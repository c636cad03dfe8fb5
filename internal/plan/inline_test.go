package plan

import (
	"os/exec"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// mustInline lists, by folder, the helpers that the loops call for each field. If one grows past
// the compiler's budget, every result stays right and only the speed is lost.
var mustInline = map[string]string{
	"internal/plan": `(*Slab).Cut (*Slab).CutTo (*Slab).Take (*Slab).TakeAligned (*Decoder).TakeBatched (*Decoder).takeBatched
		(*nesting).Enter (*nesting).Leave (*Type).At (*Type).IsPlain (*Type).Elements IntRange.Has (*Field).Address
		(*StructWalk).Step`,
	"internal/plan/internal/output": `(*Buffer).Window (*Buffer).Cursor Cursor.Window Cursor.Count Cursor.Front`,
	"internal/plan/internal/word":   `At HalfAt From Before TwoBytes Move MoveBlock`,
	"internal/septet":               `Spread Gather Count`,
	"internal/plan/y3": `putShortHeader twoByteLength groupsOf pvarintLength tenthGroup putLongPvarint nvarint checkedValue putOneByte
		skipAbsent (*row).isAbsent (*table).row (*table).rowAt`,
	"internal/plan/dson": `putByte putWord putLong putWholeDouble putPrefix tagged fitsStr strAt bodyEnd checkedEnd loadVarint trimVarint
		varintTail (*field).keyEndsAt (*field).hasKeyMiddle hashKey`,
	"internal/plan/packable": `storeNumber smallField hasLength`,
	"internal/plan/elastic": `spelledTag.putSmall spelledTag.putI32 spelledTag.putI64 varintIn withMargin (*field).isAbsent
		shortPayloadOf (*marks).historyOf`,
	"internal/plan/tier": `(*row).staysAbsent (*row).holds (*row).integerOf (*row).varintOf (*row).fits shortTextEnd varintSize
		varintBytes isZero appendVarint (*decoder).endOr (*buffer).putBytes`,
	"wire/y3":       `PutWord PutHeader IntLen ShortPacket`,
	"wire/packable": `PutNumber32 PutFloat64 PutShortHeader ShortString ShortObject`,
}

func TestHotHelpersInline(t *testing.T) {
	if testing.Short() || runtime.GOARCH != "amd64" {
		t.Skip("it runs the compiler, whose costs differ between machines")
	}
	build := exec.Command("go", "build", "-gcflags=-m")
	for folder := range mustInline {
		build.Args = append(build.Args, "./"+folder)
	}
	build.Dir = "../.."
	report, err := build.CombinedOutput()
	require.NoError(t, err, "%s", report)

	inlines := map[string]bool{}
	for _, match := range regexp.MustCompile(`(?m)((?:internal|wire)\S*)[/\\]\w+\.go:\S+ can inline (\S+)`).FindAllStringSubmatch(string(report), -1) {
		inlines[strings.ReplaceAll(match[1], `\`, "/")+" "+match[2]] = true
	}
	for folder, names := range mustInline {
		for name := range strings.FieldsSeq(names) {
			assert.True(t, inlines[folder+" "+name], "%s in %s does not inline", name, folder)
		}
	}
}
