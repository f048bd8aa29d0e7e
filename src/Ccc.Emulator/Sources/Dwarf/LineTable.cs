namespace Ccc.Emulator.Sources.Dwarf;

/// <summary>The files of a unit, and the rows that its line-number program makes (DWARF 5, section 6.2).</summary>
internal sealed class LineTable
{
    private const int ContentPath = 1;
    private const int ContentFolder = 2;
    private const int EndSequence = 1;
    private const int SetAddress = 2;

    private readonly Unit _unit;
    private readonly List<SourceFile?> _files = [];

    public LineTable(Unit unit, ulong? offset)
    {
        _unit = unit;
        if (offset is not null)
        {
            unit.Sections.Tolerate(() => Read(unit.Sections.Open(".debug_line", offset.Value).Table()));
        }
    }

    private enum Opcode
    {
        Extended, Copy, AdvancePc, AdvanceLine, SetFile, SetColumn, NegateStmt, SetBasicBlock, ConstAddPc,
        FixedAdvancePc,
    }

    /// <summary>Each is a run of rows at rising addresses, with no gaps.</summary>
    public List<List<LineRow>> Sequences { get; } = [];

    public SourceFile? File(ulong? number) => number < (ulong)_files.Count ? _files[(int)number] : null;

    private void Read(Cursor at)
    {
        var version = (int)at.Number(2);
        at.Skip(version >= 5 ? 2u : 0u); // address_size, segment_selector_size
        var header = at.Take(at.Offset());
        var step = header.Byte();
        header.Skip(version >= 4 ? 1u : 0u); // maximum_operations_per_instruction
        var rules = new Rules(step, header.Byte() != 0, (sbyte)header.Byte(), header.Byte(), header.Byte());
        if (version is < 2 or > 5 || rules.LineRange == 0 || rules.OpcodeBase == 0)
        {
            throw Cursor.Damaged();
        }

        var operandCounts = header.Take(rules.OpcodeBase - 1UL);
        if (version >= 5)
        {
            var folders = ReadEntries(header, version).ConvertAll(folder => folder.Path);
            ReadEntries(header, version).ForEach(file => AddFile(folders, file.Folder, file.Path));
        }
        else
        {
            ReadOldFiles(header);
        }

        while (!at.AtEnd)
        {
            _unit.Sections.Keep(Sequences, ReadSequence(at, rules, operandCounts));
        }
    }

    private List<(string Path, ulong Folder)> ReadEntries(Cursor at, int version)
    {
        var formats = new (ulong Content, Form Form)[at.Byte()];
        for (var index = 0; index < formats.Length; index++)
        {
            formats[index] = (at.Unsigned(), (Form)at.Unsigned());
        }

        List<(string, ulong)> entries = [];
        for (var left = at.Unsigned(); left > 0; left--)
        {
            var (path, folder) = ("", 0UL);
            foreach (var (content, form) in formats)
            {
                _unit.Sections.Spend();
                var value = Value.Read(at, form, _unit.Sections.AddressSize, version);
                path = content == ContentPath ? _unit.Text(value) ?? "" : path;
                folder = content == ContentFolder ? value.Number : folder;
            }

            _unit.Sections.Keep(entries, (path, folder));
        }

        return entries;
    }

    // Before version 5, both lists count from 1, and end with an empty name.
    private void ReadOldFiles(Cursor at)
    {
        List<string> folders = [""];
        while (at.Text() is not "" and var folder)
        {
            _unit.Sections.Keep(folders, _unit.Sections.Keep(folder));
        }

        _files.Add(null);
        while (at.Text() is not "" and var name)
        {
            AddFile(folders, at.Unsigned(), name);
            _ = (at.Unsigned(), at.Unsigned()); // its time and its length
        }
    }

    private void AddFile(List<string> folders, ulong folder, string name)
    {
        var file = SourceFile.Of(_unit.Folder, folder < (ulong)folders.Count ? folders[(int)folder] : "", name);
        _unit.Sections.Keep(file.Path);
        _unit.Sections.Keep(_files, file);
    }

    private List<LineRow> ReadSequence(Cursor at, Rules rules, Cursor operandCounts)
    {
        List<LineRow> rows = [];
        var (address, file, line, isStatement) = (0UL, 1UL, 1, rules.StartsAsStatement);
        while (true)
        {
            _unit.Sections.Spend();
            var code = at.Byte();
            if (code >= rules.OpcodeBase)
            {
                address += rules.AdvanceOf(code);
                line += rules.LineBase + ((code - rules.OpcodeBase) % rules.LineRange);
                AddRow();
                continue;
            }

            switch ((Opcode)code)
            {
                case Opcode.Extended:
                    var length = at.Unsigned();
                    var operands = at.Take(length);
                    var operation = operands.Byte();
                    if (operation == EndSequence)
                    {
                        EndRow();
                        return rows;
                    }

                    address = operation == SetAddress ? operands.Number((int)length - 1) : address;
                    break;
                case Opcode.Copy:
                    AddRow();
                    break;
                case Opcode.AdvancePc:
                    address += at.Unsigned() * rules.Step;
                    break;
                case Opcode.AdvanceLine:
                    line += (int)at.Signed();
                    break;
                case Opcode.SetFile:
                    file = at.Unsigned();
                    break;
                case Opcode.NegateStmt:
                    isStatement = !isStatement;
                    break;
                case Opcode.ConstAddPc:
                    address += rules.AdvanceOf(byte.MaxValue);
                    break;
                case Opcode.FixedAdvancePc:
                    address += at.Number(2);
                    break;
                default:
                    for (var left = operandCounts.At((ulong)operandCounts.Position + code - 1).Byte(); left > 0; left--)
                    {
                        _unit.Sections.Spend();
                        at.Unsigned();
                    }

                    break;
            }
        }

        void EndRow()
        {
            if (rows is [.., var last])
            {
                rows[^1] = last with { End = Math.Max(address, last.Address) };
            }
        }

        void AddRow()
        {
            EndRow();
            var source = File(file) ?? SourceFile.Unknown;
            _unit.Sections.Keep(rows, new LineRow(address, address, source, Math.Max(line, 0), isStatement));
        }
    }

    private sealed record Rules(byte Step, bool StartsAsStatement, int LineBase, byte LineRange, byte OpcodeBase)
    {
        public ulong AdvanceOf(byte special) => (ulong)((special - OpcodeBase) / LineRange * Step);
    }
}
