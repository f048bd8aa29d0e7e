using System.Collections;
using System.Globalization;
using System.Reflection;
using Ccc.Emulator.Cpu;
using Ccc.Emulator.Cpu.Memory;

namespace Ccc.Emulator.Tests.Rigs;

/// <summary>Finds every field that can be reached from an object, by reflection, and can change them all.</summary>
internal sealed class FieldWalker
{
    private const BindingFlags Declared =
        BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    private readonly HashSet<object> _seen = new(ReferenceEqualityComparer.Instance);
    private readonly Func<string, Type, bool> _skips;
    private readonly Type[] _opaque;
    private readonly bool _scrambles;

    /// <param name="root">Where to start.</param>
    /// <param name="skips">Picks, by name and type, the fields to leave alone.</param>
    /// <param name="opaque">Types to list among the references and not to enter.</param>
    /// <param name="scramble">Whether to give another value to every field that can change.</param>
    public FieldWalker(object root, Func<string, Type, bool> skips, Type[] opaque, bool scramble = false)
    {
        (_skips, _opaque, _scrambles) = (skips, opaque, scramble);
        Visit(root.GetType().Name, root.GetType(), root, canChange: false);
    }

    /// <summary>Plain values as text, under names such as <c>Uart._state.Ier</c>.</summary>
    public List<(string Name, string Value)> Values { get; } = [];

    public List<(string Name, object Target)> References { get; } = [];

    /// <summary>Fields that may hold state in a form that cannot be scrambled, and so cannot be checked.</summary>
    public List<string> Unchecked { get; } = [];

    /// <summary>Returns what the field is to hold from now on.</summary>
    private object? Visit(string name, Type type, object? value, bool canChange)
    {
        if (_skips(name, type))
        {
            return value;
        }

        var changes = canChange && _scrambles;
        if (Nullable.GetUnderlyingType(type) is { } inner)
        {
            value ??= changes ? Activator.CreateInstance(inner) : null;
            Values.Add((name, value is null ? "null" : "set"));
            var visited = Visit(name, inner, value ?? Activator.CreateInstance(inner), canChange);
            return value is null ? null : visited;
        }

        if (type.IsPrimitive || type.IsEnum)
        {
            value = changes ? Another(value!) : value;
            Values.Add((name, $"{value}"));
        }
        else if (type.IsValueType)
        {
            VisitFields(name, value!, canChange);
        }
        else if (canChange)
        {
            Unchecked.Add(name);
        }
        else if (value is not null && _seen.Add(value))
        {
            References.Add((name, value));
            VisitObject(name, value);
        }

        return value;
    }

    private void VisitObject(string name, object value)
    {
        switch (value)
        {
            case var _ when _opaque.Any(type => type.IsInstanceOfType(value)):
                break;
            case NativeBlock<HartState> block:
                block.Value = (HartState)Visit(nameof(HartState), typeof(HartState), block.Value, canChange: true)!;
                break;
            case Delegate callback:
                Visit(name, typeof(object), callback.Target, canChange: false);
                break;
            case Array array when array.GetType().GetElementType() is { IsValueType: true } element:
                for (var index = 0; index < array.Length; index++)
                {
                    array.SetValue(Visit(name, element, array.GetValue(index), canChange: true), index);
                }

                break;
            case Queue<byte> queue:
                if (_scrambles)
                {
                    queue.Enqueue(7);
                }

                Values.Add((name, Convert.ToHexString([.. queue])));
                break;
            case IEnumerable<Emulator.Devices.Device> or Hart[] or Emulator.Scheduling.Player[]:
                foreach (var part in (IEnumerable)value)
                {
                    Visit(name, part.GetType(), part, canChange: false);
                }

                break;
            case IEnumerable:
                Unchecked.Add(name);
                break;
            default:
                VisitFields(value.GetType().Name, value, canChange: true);
                break;
        }
    }

    private void VisitFields(string owner, object value, bool canChange)
    {
        for (var type = value.GetType(); type is not null; type = type.BaseType)
        {
            foreach (var field in type.GetFields(Declared))
            {
                // The compiler keeps a primary constructor's parameter in "<name>P". Ours are never assigned to.
                var isParameter = field.Name.EndsWith(">P", StringComparison.Ordinal);
                var isFixed = !type.IsValueType && (field.IsInitOnly || isParameter);
                var name = $"{owner}.{field.Name.TrimStart('<').Split('>')[0]}";
                var visited = Visit(name, field.FieldType, field.GetValue(value), canChange && !isFixed);
                if (_scrambles && canChange && !isFixed)
                {
                    field.SetValue(value, visited);
                }
            }
        }
    }

    // 2 and 8 make sense in any field, even as bits of mip.
    private static object Another(object value) => value switch
    {
        bool flag => !flag,
        Enum => Enum.ToObject(value.GetType(), Convert.ToInt64(value, CultureInfo.InvariantCulture) ^ 2),
        _ => Convert.ChangeType(value.ToString() == "2" ? 8 : 2, value.GetType(), CultureInfo.InvariantCulture),
    };
}
