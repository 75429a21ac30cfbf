using HepBayes.Data;
using HepBayes.Errors;
using HepBayes.Language.Syntax;

namespace HepBayes.Language.Passes;

/// <summary>A study's groups, and the shape that <c>split by</c> gives its states.</summary>
internal sealed class GroupSet
{
    private readonly Dictionary<string, Group> byName = [];

    public GroupSet(IReadOnlyList<Group> groups, Shape split)
    {
        (All, Split) = (groups, split);
        foreach (var group in groups)
        {
            (byName[group.Name], byName[group.From!.Name]) = (group, group.From);
        }
    }

    /// <summary>In the order of results: those of <c>split by</c>, then the others as declared.</summary>
    public IReadOnlyList<Group> All { get; }

    public Shape Split { get; }

    /// <summary>Stops the load after a problem, since every line that uses the group would fail too.</summary>
    public static GroupSet Read(IReadOnlyList<Statement> statements, ProblemList problems, InputFiles files)
    {
        var before = problems.Count;
        var split = statements.OfType<SplitStatement>().SelectMany(s => s.Groups).ToList();
        var declared = statements.OfType<GroupStatement>().DistinctBy(s => s.Subject.Text);
        var order = split.Select(name => name.Text).ToList();
        var groups = declared
            .OrderBy(s => order.Contains(s.Subject.Text) ? order.IndexOf(s.Subject.Text) : order.Count)
            .Select((s, rank) => problems.Try(() => Build(s, rank, files)))
            .OfType<Group>()
            .ToList();
        if (problems.Count > before || statements.Any(s => s is BrokenStatement { IsAboutGroups: true }))
        {
            problems.ThrowIfAny();
        }

        var set = new GroupSet(groups, Shape.Scalar);
        var shape = problems.Try(() => new Shape(split.Select(set.Get)));
        if (shape is null)
        {
            problems.ThrowIfAny();
        }

        return new(groups, shape!);
    }

    /// <summary>Refuses a shape whose cells would not fit in memory.</summary>
    public static Shape Limited(Shape shape, Place place) =>
        shape.Size <= ModelLimits.Cells
            ? shape
            : throw new InputException(
                ErrorCode.ModelTooLarge,
                place,
                $"By {shape}, this has more than {ModelLimits.Cells} cells.",
                "Use fewer groups or levels, or sum over a group sooner."
            );

    public Group? Find(string name) => byName.GetValueOrDefault(name);

    public Group Get(Word name) =>
        Find(name.Text)
        ?? throw new InputException(
            ErrorCode.UnknownName,
            name.Place,
            $"There is no group '{name.Text}'.",
            Spelling.Suggest(name.Text, byName.Keys, $"Declare it with its levels: group {name.Text} = low, high")
        );

    /// <summary>The groups in the brackets of a declaration, as written.</summary>
    public List<Group> Declared(IReadOnlyList<Selector> selectors)
    {
        var groups = new List<Group>();
        foreach (var selector in selectors)
        {
            var group = selector is LevelSelector { Group: null } word
                ? Get(word.Level)
                : throw new InputException(
                    ErrorCode.BadSelection,
                    selector.Place,
                    "A declaration names whole groups, not some of their cells.",
                    "Declare all the cells, as in x[age], and change some with set."
                );
            groups.Add(
                !groups.Contains(group)
                    ? group
                    : throw new InputException(
                        ErrorCode.Repeated,
                        selector.Place,
                        $"The group {group} is named twice.",
                        $"For a matrix, write [{group}, from {group}]."
                    )
            );
        }

        return groups;
    }

    private static Group Build(GroupStatement s, int rank, InputFiles files)
    {
        var levels =
            s.Range is var (first, last, step) ? Steps(first, last, step, s.Place)
            : s.Request is not null ? files.Levels(s)
            : s.Levels;
        if (levels.Count > ModelLimits.States)
        {
            throw TooManyLevels(s.Place);
        }

        var bands = levels.Select(level => AgeBand.Parse(level.Text)).OfType<AgeBand>().ToList();
        if (bands.Count == levels.Count)
        {
            var edges = Edges([.. levels.Zip(bands)], isListed: s.Request is null);
            var highest = levels.Zip(bands).MaxBy(level => level.Second.Lower).First.Text;
            return new Group(
                s.Subject.Text,
                rank,
                Array.ConvertAll(edges, Group.EdgeName),
                edges,
                s.Place
            ).WithLastNamed(highest);
        }

        var seen = new HashSet<string>();
        foreach (var level in levels)
        {
            if (!seen.Add(level.Text))
            {
                throw new InputException(
                    ErrorCode.Repeated,
                    level.Place,
                    $"The level {level.Text} is listed twice.",
                    "Keep one of them."
                );
            }

            if (level.Text.Length == 0 || level.Text.AsSpan().ContainsAny('[', ']'))
            {
                throw new InputException(
                    ErrorCode.BadValue,
                    level.Place,
                    $"{CellText.Quote(level.Text)} cannot name a level.",
                    "Use a name without square brackets."
                );
            }
        }

        return new(s.Subject.Text, rank, [.. levels.Select(level => level.Text)], null, s.Place);
    }

    /// <summary>The lower edges of bands, each of which must begin where the one before ends.</summary>
    public static double[] Edges(List<(Word Level, AgeBand Band)> levels, bool isListed)
    {
        levels = isListed ? levels : [.. levels.OrderBy(level => level.Band.Lower)];
        var edges = levels.Select(level => double.IsInfinity(level.Band.Lower) ? 0 : level.Band.Lower).ToArray();
        for (var i = 1; i < edges.Length; i++)
        {
            var (before, level) = (levels[i - 1], levels[i].Level);
            var meets =
                (before.Band.End ?? edges[i]) == edges[i]
                || (before.Band.IsInclusive && before.Band.End - 1 == edges[i]);
            if (edges[i] <= edges[i - 1] || !meets)
            {
                throw new InputException(
                    ErrorCode.BadValue,
                    level.Place,
                    $"The band {level.Text} does not follow on from {before.Level.Text}.",
                    "List the lower edges of the bands, rising, as in: group age = 0, 1, 5, 15"
                );
            }
        }

        return edges;
    }

    private static List<Word> Steps(double first, double last, double step, Place place)
    {
        const double RoundOff = 1e-9;
        var count = (last - first) / step;
        if (!(step > 0) || count < 0 || Math.Abs(count - Math.Round(count)) > RoundOff)
        {
            throw new InputException(
                ErrorCode.BadValue,
                place,
                $"Steps of {Group.EdgeName(step)} do not lead from {Group.EdgeName(first)} to {Group.EdgeName(last)}.",
                "End on the lower edge of the last band, which is open: group age = 0 to 80 by 5"
            );
        }

        return count < ModelLimits.States
            ?
            [
                .. Enumerable
                    .Range(0, (int)Math.Round(count) + 1)
                    .Select(i => new Word(Group.EdgeName(first + (i * step)), place)),
            ]
            : throw TooManyLevels(place);
    }

    private static InputException TooManyLevels(Place place) =>
        new(ErrorCode.ModelTooLarge, place, $"This group has more than {ModelLimits.States} levels.", "Merge some.");
}
