/** One look over a whole function, for what must be known before its first instruction is made. */
import type {
  AsmOperand,
  BuiltinName,
  Expression,
  FunctionDefinition,
  GlobalFunction,
  Local,
  Statement,
} from '../../c/ast.ts';

type Node = Expression | Statement;

export interface Survey {
  /** Locals whose address is taken, which have to live in memory. */
  readonly addressed: Set<Local>;
  readonly assigned: Set<Local>;
  readonly builtins: Set<BuiltinName>;
  readonly kinds: Set<Node['kind']>;
  /** One entry for each call: the function it names, or undefined if it goes through a pointer. */
  readonly callees: (GlobalFunction | undefined)[];
  hasCleanup: boolean;
  returnCount: number;
  nodeCount: number;
}

function childrenOf(node: Node): readonly (Node | undefined)[] {
  switch (node.kind) {
    case 'deref':
    case 'atomicLoad':
      return [node.pointer];
    case 'member':
      return [node.record];
    case 'compoundLiteral':
      return node.initializers.map(({ value }) => value);
    case 'declare':
      return [...(node.initializers?.map(({ value }) => value) ?? []), node.cleanup?.call];
    case 'computedGoto':
      return [node.target];
    case 'address':
    case 'convert':
    case 'unary':
      return [node.operand];
    case 'binary':
    case 'logical':
    case 'comma':
      return [node.left, node.right];
    case 'conditional':
    case 'if':
      return [node.condition, node.whenTrue, node.whenFalse];
    case 'assign':
    case 'modify':
      return [node.target, node.value];
    case 'call':
      return [node.callee, ...node.args];
    case 'statements':
      return [...node.body, node.result];
    case 'vaArg':
      return [node.list];
    case 'builtin':
      return node.args;
    case 'atomicStore':
    case 'atomicModify':
      return [node.pointer, node.value];
    case 'atomicCompareExchange':
      return [node.pointer, node.expected, node.desired];
    case 'block':
      return node.body;
    case 'expression':
      return [node.expression];
    case 'allocate':
      return [node.size, node.cleanup?.call];
    case 'loop':
      return [node.condition, node.step, node.body];
    case 'doWhile':
      return [node.body, node.condition];
    case 'switch':
      return [node.value, node.body];
    case 'return':
      return [node.value];
    case 'asm':
      return [...node.outputs, ...node.inputs].map(({ value }) => value);
    case 'constant':
    case 'variable':
    case 'fence':
    case 'declareStatic':
    case 'label':
    case 'goto':
    case 'break':
    case 'continue':
      return [];
  }
}

/** Visits the nodes under `root`, without recursion, until `visit` returns false. Says whether it got through them all. */
export function everyNode(root: Node, visit: (node: Node) => boolean): boolean {
  const pending = [root];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (!visit(node)) return false;
    for (const child of childrenOf(node)) if (child) pending.push(child);
  }
  return true;
}

export function directCallee(callee: Expression): GlobalFunction | undefined {
  if (callee.kind !== 'address' || callee.operand.kind !== 'variable') return undefined;
  return callee.operand.symbol.kind === 'function' ? callee.operand.symbol : undefined;
}

export function allowsRegister({ constraint }: AsmOperand): boolean {
  return /[rgXp\d[]/.test(constraint);
}

export function isMemoryOperand(operand: AsmOperand): boolean {
  return !allowsRegister(operand) && /[mAo]/.test(operand.constraint);
}

function addLocal(locals: Set<Local>, lvalue: Expression): void {
  if (lvalue.kind === 'variable' && lvalue.symbol.kind === 'local') locals.add(lvalue.symbol);
  if (lvalue.kind === 'compoundLiteral') locals.add(lvalue.local);
}

export function survey(definition: FunctionDefinition): Survey {
  const found: Survey = {
    addressed: new Set(),
    assigned: new Set(),
    builtins: new Set(),
    kinds: new Set(),
    callees: [],
    hasCleanup: false,
    returnCount: 0,
    nodeCount: 0,
  };
  everyNode(definition.body, (node) => {
    found.nodeCount++;
    found.kinds.add(node.kind);
    if (node.kind === 'address') addLocal(found.addressed, node.operand);
    else if (node.kind === 'assign' || node.kind === 'modify') addLocal(found.assigned, node.target);
    else if (node.kind === 'vaArg') addLocal(found.assigned, node.list);
    else if (node.kind === 'builtin') found.builtins.add(node.name);
    else if (node.kind === 'call') found.callees.push(directCallee(node.callee));
    else if (node.kind === 'return') found.returnCount++;
    else if (node.kind === 'declare') found.hasCleanup ||= node.cleanup !== undefined;
    else if (node.kind === 'computedGoto') found.kinds.add('goto');
    else if (node.kind === 'asm') {
      if (node.labels?.length) found.kinds.add('goto');
      for (const { value } of node.outputs) addLocal(found.assigned, value);
      for (const { value } of [...node.outputs, ...node.inputs].filter(isMemoryOperand))
        addLocal(found.addressed, value);
    }
    return true;
  });
  return found;
}
