/**
 * A number of one kind, such as a folder's id or a row's index. The compiler refuses one kind in
 * place of another. A plain number passes as any kind, since typed arrays and arithmetic give those.
 */
export type Branded<Kind extends string> = number & { readonly kind?: Kind };
