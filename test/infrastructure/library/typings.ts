import ts from 'typescript';

/** Every export of some declaration files, with the project's own types spelled out, one member to a line. */
export function describeExports(files: string[]) {
  const program = ts.createProgram(files, {
    strict: true,
    target: ts.ScriptTarget.ES2023,
    module: ts.ModuleKind.Node16,
    types: ['node'],
  });
  const checker = program.getTypeChecker();
  const resolve = (symbol: ts.Symbol) =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const exported = files
    .flatMap((file) => checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file))))
    .map(resolve);
  const isType = (symbol: ts.Symbol) => (symbol.flags & ts.SymbolFlags.Type) !== 0;
  const names = new Map(
    exported.filter(isType).map((symbol) => [checker.getDeclaredTypeOfSymbol(symbol), symbol.name]),
  );
  const isForeign = ({ symbol }: ts.Type) =>
    symbol &&
    !symbol.name.startsWith('__') &&
    symbol.declarations?.[0].getSourceFile().fileName.includes('node_modules');

  const signature = (call: ts.Signature, depth: number) => {
    const parameters = call.parameters.map((parameter) => {
      const optional = checker.isOptionalParameter(parameter.valueDeclaration as ts.ParameterDeclaration);
      return `${optional ? '?' : ''}${name(checker.getTypeOfSymbol(parameter), depth)}`;
    });
    return `(${parameters.join(', ')}) => ${name(call.getReturnType(), depth)}`;
  };
  /** A declaration file may spell out again what has a name. Only a type that reads exactly the same is given it. */
  const twinOf = (type: ts.Type) => {
    const isObject = (each: ts.Type) => (each.flags & ts.TypeFlags.Object) !== 0;
    if (!(type.isUnion() ? type.types.every(isObject) : isObject(type) && type.getProperty('cause'))) return undefined;
    const twin = [...names.keys()].find(
      (named) =>
        checker.isTypeAssignableTo(type, named) &&
        checker.isTypeAssignableTo(named, type) &&
        spell(named, 0) === spell(type, 0),
    );
    return twin && names.get(twin);
  };
  const name = (type: ts.Type, depth: number): string => names.get(type) ?? twinOf(type) ?? spell(type, depth + 1);
  const spell = (type: ts.Type, depth: number): string => {
    if (type.isUnion()) return [...new Set(type.types.map((each) => name(each, depth - 1)))].sort().join(' | ');
    if (depth > 8 || !(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection)))
      return checker.typeToString(type);
    if (isForeign(type)) {
      const parts = checker.getTypeArguments(type as ts.TypeReference).slice(0, 1);
      return type.symbol.name + parts.map((part) => `<${name(part, depth - 1)}>`).join('');
    }
    const calls = type.getCallSignatures();
    if (calls.length > 0) return calls.map((call) => signature(call, depth - 1)).join(' & ');
    const members = type
      .getProperties()
      .filter((member) => member.name !== 'prototype' && !member.name.startsWith('__@'))
      .map(
        (member) =>
          `${member.name}${member.flags & ts.SymbolFlags.Optional ? '?' : ''}: ${name(checker.getTypeOfSymbol(member), depth)}`,
      );
    const indexes = checker.getIndexInfosOfType(type).map((index) => `[key]: ${name(index.type, depth)}`);
    const indent = '  '.repeat(depth);
    return `{\n${[...members, ...indexes]
      .sort()
      .map((member) => `${indent}  ${member}\n`)
      .join('')}${indent}}`;
  };

  const isValue = (symbol: ts.Symbol) =>
    (symbol.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Function)) !== 0 || !isType(symbol);
  return [...new Set(exported)]
    .flatMap((symbol) => [
      ...(isType(symbol) ? [`type ${symbol.name} = ${spell(checker.getDeclaredTypeOfSymbol(symbol), 0)}`] : []),
      ...(isValue(symbol) ? [`const ${symbol.name}: ${spell(checker.getTypeOfSymbol(symbol), 0)}`] : []),
    ])
    .sort()
    .join('\n\n');
}
