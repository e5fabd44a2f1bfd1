using FlexSim.Actors.Protocol;
using FlexSim.Actors.Schemes;
using Mono.Cecil;

namespace FlexSim.Actors.Tests;

/// <summary>Reads the compiled code for every type that an operator's code names.</summary>
public sealed class PrivacyTests
{
    private static readonly string[] OfDsos =
    [
        "Feeder", "Unit", "Capability", "DsoPlan", "UnitPlan", "UnitStates",
        "DsoStarted", "DsoPlanData", "UnitData", "Dispatched", "DsoState", "DsoTurn",
    ];

    private static readonly string[] OfTheTso =
        ["TsoPlan", "GeneratorPlan", "TsoStarted", "TsoPlanData", "Cleared", "Clearing", "TsoState", "TsoTurn"];

    [Fact]
    public void The_TSOs_code_names_no_type_of_a_DSO()
    {
        var named = NamedIn("FlexSim.Actors.Tso", typeof(ITsoSide), typeof(TsoTurn)).Select(type => type.Name).ToHashSet();

        Assert.Superset(new HashSet<string> { "TsoPlan", "Cleared", "Clearing" }, named);
        Assert.Empty(named.Intersect(OfDsos));
    }

    [Fact]
    public void A_DSOs_code_names_no_type_of_the_TSO()
    {
        var named = NamedIn("FlexSim.Actors.Dso", typeof(IDsoSide), typeof(DsoTurn)).Select(type => type.Name).ToHashSet();

        Assert.Superset(new HashSet<string> { "Feeder", "DsoPlan", "Dispatched" }, named);
        Assert.Empty(named.Intersect(OfTheTso));
    }

    [Fact]
    public void The_clock_names_no_grid_data()
    {
        var named = NamedIn("FlexSim.Actors.Clock");

        Assert.Contains(named, type => type.Name == "PeriodOpened");
        Assert.DoesNotContain(named, type => type.Namespace.StartsWith("FlexSim.Models", StringComparison.Ordinal)
            || type.Name.EndsWith("Data", StringComparison.Ordinal) || OfDsos.Concat(OfTheTso).Contains(type.Name));
    }

    [Fact]
    public void A_message_between_operators_cannot_hold_a_grid_or_a_plan() => Assert.Empty(Exchange.Descriptor.File.Dependencies);

    /// <summary>An operator's code is its folder, its turn, and its side of every scheme.</summary>
    private static List<TypeReference> NamedIn(string space, Type? side = null, Type? turn = null)
    {
        using var module = ModuleDefinition.ReadModule(typeof(Streams).Assembly.Location);
        var own = module.Types.Where(type => type.Namespace == space || type.FullName == turn?.FullName
            || type.Interfaces.Any(known => known.InterfaceType.FullName == side?.FullName));
        return [.. own.SelectMany(Named).SelectMany(WithParts)];
    }

    private static IEnumerable<TypeReference> Named(TypeDefinition type) =>
    [
        .. type.NestedTypes.SelectMany(Named),
        .. type.Fields.Select(field => field.FieldType),
        .. type.Methods.SelectMany(Named),
        .. type.Methods.Where(method => method.HasBody).SelectMany(method => method.Body.Instructions.Select(step => step.Operand)
            .Concat(method.Body.Variables.Select(variable => variable.VariableType))).SelectMany(Named),
    ];

    private static IEnumerable<TypeReference> Named(object? operand) => operand switch
    {
        TypeReference type => [type],
        FieldReference field => [field.DeclaringType, field.FieldType],
        MethodReference method =>
        [
            method.DeclaringType, method.ReturnType, .. method.Parameters.Select(parameter => parameter.ParameterType),
            .. (method as GenericInstanceMethod)?.GenericArguments ?? [],
        ],
        _ => [],
    };

    private static IEnumerable<TypeReference> WithParts(TypeReference type) =>
        [type.GetElementType(), .. (type as GenericInstanceType)?.GenericArguments.SelectMany(WithParts) ?? []];
}
